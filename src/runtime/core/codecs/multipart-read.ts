import type { BodySource, Subject } from "../bodies/codecs.js";
import { collect, limited } from "../encoding/bytes.js";
import { decodeText } from "../encoding/charset.js";
import { parseJson } from "../encoding/json.js";
import { essence, isJsonType, specificity } from "../encoding/media-types.js";
import { formPath, insertAt } from "../fields/brackets.js";
import { type Text, Typed } from "../fields/from-text.js";
import { DELIMITERS } from "../fields/layout.js";
import { append } from "../fields/pairs.js";
import { type Shape, shapeOf } from "../fields/shape.js";
import { HttpError, invalidBody } from "../http-error.js";
import { bodyTooLarge, fileTooLarge, type Limits, tooDeep, tooManyFields, tooManyFiles } from "../limits.js";
import { own, pointerTo } from "../records.js";
import { type RawPart, splitParts } from "./multipart-split.js";
import { readPartNames } from "./part-names.js";

const UNKNOWN_TYPE = "application/octet-stream";

export async function decodeMultipartText(source: BodySource, { node, content, limits, utf8 }: Subject): Promise<Text> {
  const shape = shapeOf(node);
  const fields = new Map<string, Text[]>();
  const left = { files: limits.files, fields: limits.fields, bodyBytes: limits.bodyBytes };
  for await (const part of splitParts(source.chunks, source.contentType, limits)) {
    const { name, filename } = readPartNames(part.headers.get("content-disposition"));
    const type = part.headers.get("content-type");
    const path = formPath(name, shape);
    if (path.length > limits.depth) throw tooDeep(limits);
    const whole = path.reduce((outer, key) => (outer.is("array") ? outer.anyItem : outer.anyProperty(key)), shape);
    const target = whole.is("array") ? whole.anyItem : whole;
    // `files[]` and `files[0]` have the encoding of `files`, but a part of an object does not have the object's.
    const isOwn = path.slice(1).every((key) => /^\d*$/.test(key));
    const styled = isOwn ? own(content.encoding, path[0] ?? name) : undefined;
    const isEmptyList = whole.is("array") && filename === undefined && isJsonType(type ?? "");
    const isFile = target.isFile
      ? filename !== undefined || !(target.is("string") || isEmptyList)
      : !target.isTyped && filename !== undefined;
    if (--left[isFile ? "files" : "fields"] < 0) throw (isFile ? tooManyFiles : tooManyFields)(limits);
    if (isFile) {
      const file = await readFile(part, filename ?? "", type ?? soleType(styled?.mediaType), source.files, limits);
      // A file input that was left empty comes as a nameless, empty part.
      if (!filename && file.size === 0) continue;
      checkFileType(name, file.type, styled?.mediaType);
      append(fields, name, new Typed(file));
      continue;
    }
    const bytes = await collect(part.chunks, left.bodyBytes, () => bodyTooLarge(limits));
    left.bodyBytes -= bytes.length;
    const text = decodeText(bytes, type, undefined, utf8);
    if (isJsonType(type ?? styled?.mediaType ?? "") && text !== "")
      append(fields, name, new Typed(parsePart(text, name, shape, limits)));
    else if (styled?.explode !== false || !whole.is("array") || path.length > 1) append(fields, name, text);
    else append(fields, name, text === "" ? [] : text.split(DELIMITERS[styled.style ?? "form"] ?? ","));
  }
  const tree = new Map<string, Text>();
  for (const [name, values] of fields) insertAt(tree, formPath(name, shape), flattenLone(values), limits);
  return tree;
}

/** A list that is declared as one part may still come as a part for each item. */
function flattenLone(values: Text[]): Text[] {
  return values.length > 1 && values.every((value) => Array.isArray(value) && value.length === 1)
    ? values.flat()
    : values;
}

/** The type of a part that states none. */
function soleType(declared = "*"): string {
  return /[*,]/.test(declared) ? UNKNOWN_TYPE : declared;
}

async function readFile(
  part: RawPart,
  name: string,
  type: string,
  files: BodySource["files"],
  limits: Limits,
): Promise<File> {
  const excess = (): HttpError => fileTooLarge(limits);
  if (files) return files.store(limited(part.chunks, limits.fileBytes, excess), name, type);
  return new File([(await collect(part.chunks, limits.fileBytes, excess)) as Uint8Array<ArrayBuffer>], name, { type });
}

/** A client that does not know a file's type says "bytes", as Go's always does. */
function checkFileType(name: string, actual: string, declared = "*/*"): void {
  const fits = (type: string): boolean => essence(type) === UNKNOWN_TYPE || specificity(type, actual) > 0;
  const accepted = essence(actual) === UNKNOWN_TYPE || declared.split(",").some(fits);
  if (!accepted) throw new HttpError(415, `the file "${name}" must be ${declared}`);
}

function parsePart(text: string, name: string, shape: Shape, limits: Limits): unknown {
  try {
    return parseJson(text, shape.node.engine.bigint, limits);
  } catch (error) {
    throw error instanceof HttpError && error.details ? invalidBody("is not valid JSON", pointerTo(name)) : error;
  }
}
