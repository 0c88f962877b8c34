import type { ContentDescriptor } from "../descriptors.js";
import { bracketPath, insertAt } from "../fields/brackets.js";
import { DELIMITERS } from "../fields/field.js";
import { append } from "../fields/pairs.js";
import { HttpError, invalidBody, pointerTo } from "../http-error.js";
import { exceeded, type Limits } from "../limits.js";
import { own } from "../records.js";
import { type Text, Typed } from "../schema/from-text.js";
import type { Shape } from "../schema/shape.js";
import { collect, limited } from "./bytes.js";
import { decodeText } from "./charset.js";
import { parseJson } from "./json.js";
import { essence, isJsonType, parametersOf, specificity } from "./media-types.js";
import { type RawPart, splitParts } from "./multipart-split.js";
import type { Spool } from "./spool.js";

export interface MultipartSource {
  chunks: AsyncIterable<Buffer>;
  contentType: string;
  /** Without one, files stay in memory. */
  spool: Spool | undefined;
}

/** Browsers write a quote and line breaks in a name as percent escapes. */
function unquote(text: string): string {
  return text.replace(/%(22|0D|0A)/g, decodeURIComponent);
}

function describePart({ headers }: RawPart): { name: string; filename: string | undefined; type: string | undefined } {
  // Some clients escape a backslash, and others send a Windows path as it is.
  const disposition = parametersOf(
    (headers.get("content-disposition") ?? "").replace(/\\["\\]?/g, (mark) => (mark.length > 1 ? mark : "\\\\")),
  );
  const [name, filename] = ["name", "filename"].map((key) => {
    const raw = disposition[key];
    return raw === undefined ? raw : unquote(Buffer.from(raw, "latin1").toString());
  });
  if (name === undefined) throw invalidBody("has a part without a name");
  // A client may send a path, which must not steer where a handler saves the file.
  return {
    name,
    filename: filename?.replace(/^.*[/\\]/s, "").replace(/^\.\.?$/, ""),
    type: headers.get("content-type"),
  };
}

export async function decodeMultipartText(
  source: MultipartSource,
  shape: Shape,
  content: ContentDescriptor,
  limits: Limits,
): Promise<Text> {
  const fields = new Map<string, Text[]>();
  const left = { files: limits.files, fields: limits.fields, bodyBytes: limits.bodyBytes };
  const pathOf = (name: string): string[] => (shape.names.has(name) ? [name] : bracketPath(name));
  for await (const part of splitParts(source.chunks, source.contentType, limits)) {
    const { name, filename, type } = describePart(part);
    const path = pathOf(name);
    const whole = path.reduce((outer, key) => (outer.is("array") ? outer.anyItem : outer.anyProperty(key)), shape);
    const target = whole.is("array") ? whole.anyItem : whole;
    const styled = own(content.encoding, name);
    const isEmptyList = whole.is("array") && filename === undefined && isJsonType(type ?? "");
    const isFile = target.isFile
      ? filename !== undefined || !(target.is("string") || isEmptyList)
      : !target.kinds && filename !== undefined;
    if (--left[isFile ? "files" : "fields"] < 0) throw exceeded(isFile ? "files" : "fields", limits);
    if (isFile) {
      const file = await readFile(part, filename ?? "", type, source.spool, limits);
      // A browser sends a file input that was left empty as a nameless, empty file.
      if (filename === "" && file.size === 0) continue;
      checkFileType(name, file.type, styled?.mediaType);
      append(fields, name, new Typed(file));
      continue;
    }
    const bytes = await collect(part.chunks, left.bodyBytes, () => exceeded("bodyBytes", limits));
    left.bodyBytes -= bytes.length;
    const text = decodeText(bytes, type);
    if (isJsonType(type ?? styled?.mediaType ?? ""))
      append(fields, name, new Typed(parsePart(text, name, shape, limits)));
    else if (styled?.explode !== false || !whole.is("array")) append(fields, name, text);
    else append(fields, name, text === "" ? [] : text.split(DELIMITERS[styled.style ?? "form"] ?? ","));
  }
  const tree = new Map<string, Text>();
  for (const [name, values] of fields) insertAt(tree, pathOf(name), values, limits);
  return tree;
}

async function readFile(
  part: RawPart,
  name: string,
  type: string | undefined,
  spool: Spool | undefined,
  limits: Limits,
): Promise<File> {
  const excess = (): HttpError => exceeded("fileBytes", limits);
  const mediaType = type ?? "application/octet-stream";
  if (spool) return spool.store(limited(part.chunks, limits.fileBytes, excess), name, mediaType);
  return new File([await collect(part.chunks, limits.fileBytes, excess)], name, { type: mediaType });
}

function checkFileType(name: string, actual: string, declared = "*/*"): void {
  const accepted = declared
    .split(",")
    .some((type) => essence(type) === "application/octet-stream" || specificity(type, actual) > 0);
  if (!accepted) throw new HttpError(415, `the file "${name}" must be ${declared}`);
}

function parsePart(text: string, name: string, shape: Shape, limits: Limits): unknown {
  try {
    return parseJson(text, shape.set.bigint, limits);
  } catch (error) {
    throw error instanceof HttpError && error.details ? invalidBody("is not valid JSON", pointerTo(name)) : error;
  }
}
