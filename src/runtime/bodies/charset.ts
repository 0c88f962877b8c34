import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { HttpError, invalidBody } from "../http-error.js";
import { parametersOf } from "./media-types.js";

/** An XML document may name its own charset, with a byte-order mark or in its declaration. */
export function xmlCharset(bytes: Buffer): string | undefined {
  const head = bytes.toString("latin1", 0, 200);
  return /^(\xff\xfe|\xfe\xff)/.test(head) ? "utf-16" : /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
}

/** Decodes by the charset of a Content-Type, else by `fallback` or as UTF-8. A byte-order mark is dropped. */
export function decodeText(bytes: Buffer, contentType = "", fallback?: string): string {
  const charset = ((contentType.includes(";") && parametersOf(contentType).charset) || fallback)?.toLowerCase();
  if (charset === undefined || charset === "utf-8" || charset === "utf8") {
    if (isAscii(bytes)) return bytes.toString("latin1");
    if (!isUtf8(bytes)) throw invalidBody("is not valid UTF-8");
    return bytes.toString("utf8", bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0);
  }
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(charset === "utf-16" && bytes[0] === 0xfe ? "utf-16be" : charset, { fatal: true });
  } catch {
    throw new HttpError(415, `the charset ${JSON.stringify(charset)} is not supported`);
  }
  try {
    // In streaming mode Node 20 skips a shortcut that reads Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw invalidBody(`is not valid ${charset}`);
  }
}
