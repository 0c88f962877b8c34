import { HttpError, invalidBody } from "../http-error.js";
import { parametersOf } from "./media-types.js";

/** Gives nothing for bytes that are not UTF-8, and keeps a byte-order mark. */
export type Utf8Decoder = (bytes: Uint8Array) => string | undefined;

const STRICT = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export const decodeUtf8: Utf8Decoder = (bytes) => {
  try {
    return STRICT.decode(bytes);
  } catch {
    return undefined;
  }
};

/** Decodes by the charset of a Content-Type, else by `fallback` or as UTF-8. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array, contentType = "", fallback?: string, utf8 = decodeUtf8): string {
  const named =
    contentType.includes(";") &&
    (/^[^;]*; ?charset=(utf-8)$/.exec(contentType)?.[1] ?? parametersOf(contentType).charset);
  const charset = (named || fallback)?.toLowerCase();
  if (charset === undefined || charset === "utf-8" || charset === "utf8") {
    const text = utf8(bytes);
    if (text === undefined) throw invalidBody("is not valid UTF-8");
    return text[0] === "\ufeff" ? text.slice(1) : text;
  }
  let decoder: typeof STRICT;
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
