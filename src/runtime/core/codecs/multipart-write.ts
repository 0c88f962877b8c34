import type { Subject } from "../bodies/codecs.js";
import type { ContentDescriptor } from "../descriptors.js";
import { randomMark } from "../encoding/bytes.js";
import { stringifyJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import { percentEncode, scalarText } from "../fields/encode.js";
import { DELIMITERS } from "../fields/layout.js";
import { flattenBrackets } from "../fields/pairs-write.js";
import { definedEntries, isObject, isRecord, own } from "../records.js";
import { hasMembers } from "../schema/plain-values.js";

interface Part {
  name: string;
  value: unknown;
  mediaType?: string | undefined;
}

/** Replaces the bytes in a value with Blobs, which are sent as files. */
function withBlobs(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return new Blob([value as Uint8Array<ArrayBuffer>]);
  if (!hasMembers(value)) return value;
  if (Array.isArray(value)) return value.map(withBlobs);
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, withBlobs(child)]));
}

function holdsFile(value: unknown): boolean {
  return value instanceof Blob || (isObject(value) && Object.values(value).some(holdsFile));
}

function partsOf(name: string, value: unknown, encoding: ContentDescriptor["encoding"]): Part[] {
  const styled = own(encoding, name);
  const [mediaType] = (styled?.mediaType ?? "").split(",").filter((type) => type !== "" && !type.includes("*"));
  // JSON cannot hold a file.
  if (styled?.style === "deepObject" || [value].flat().some((item) => !(item instanceof Blob) && holdsFile(item)))
    return flattenBrackets(name, value).map(([key, leaf]) => ({ name: key, value: leaf }));
  if (!Array.isArray(value)) return value === null && !isJsonType(mediaType ?? "") ? [] : [{ name, value, mediaType }];
  if (styled?.explode === false) {
    return [{ name, value: value.map(scalarText).join(DELIMITERS[styled.style ?? "form"] ?? ",") }];
  }
  // Parts cannot say "no items" or "one item that is a list"; JSON can.
  const asWhole = value.length === 0 || value.some(Array.isArray);
  return asWhole
    ? [{ name, value, mediaType: "application/json" }]
    : value.map((item) => ({ name, value: item, mediaType }));
}

/** A multipart body as a Blob, so that its length is known and its files stay on disk until they are sent. */
export function encodeMultipart(
  value: unknown,
  { content: { encoding } }: Subject,
): { contentType: string; body: Blob } {
  if (!isRecord(value) || value instanceof Blob || ArrayBuffer.isView(value))
    throw new TypeError("a multipart body must be an object");
  const boundary = `----${randomMark()}`;
  const quote = (text: string): string => `"${text.replace(/["\r\n]/g, percentEncode).replaceAll("\\", "\\\\")}"`;
  const parts = definedEntries(value).flatMap(([name, field]) => partsOf(name, withBlobs(field), encoding));
  const chunks = parts.flatMap(({ name, value: content, mediaType }): (string | Blob)[] => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(name)}`;
    if (content instanceof Blob) {
      const filename = quote(content instanceof File ? content.name : "blob");
      const type = content.type || mediaType || "application/octet-stream";
      return [`${head}; filename=${filename}\r\nContent-Type: ${type}\r\n\r\n`, content, "\r\n"];
    }
    const structured = typeof content === "object";
    const type = structured && !isJsonType(mediaType ?? "") ? "application/json" : mediaType;
    const text = isJsonType(type ?? "") ? stringifyJson(content) : scalarText(content);
    return [`${head}${type ? `\r\nContent-Type: ${type}` : ""}\r\n\r\n${text}\r\n`];
  });
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    body: new Blob([...chunks, `--${boundary}--\r\n`]),
  };
}
