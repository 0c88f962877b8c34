import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { HttpError, invalidBody } from "../http-error.js";
import { parametersOf } from "./media-types.js";

/** Decodes by the charset of a Content-Type, UTF-8 by default. A byte-order mark is dropped; invalid bytes are refused. */
export function decodeText(bytes: Buffer, contentType = ""): string {
  const charset = contentType.includes(";") ? parametersOf(contentType).get("charset")?.toLowerCase() : undefined;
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
