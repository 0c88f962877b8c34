import { fromLatin1 } from "../encoding/bytes.js";
import { decodeText } from "../encoding/charset.js";
import { parametersOf } from "../encoding/media-types.js";
import { invalidBody } from "../http-error.js";

type Parameters = ReturnType<typeof parametersOf>;

/** The names in a part's Content-Disposition, whose bytes are read as Latin-1. */
export function readPartNames(disposition = ""): { name: string; filename: string | undefined } {
  // Some clients escape a backslash, and others send a Windows path as it is.
  const parameters = parametersOf(disposition.replace(/\\["\\]?/g, (mark) => (mark.length > 1 ? mark : "\\\\")));
  const name = readName(parameters, "name");
  if (name === undefined) throw invalidBody("has a part without a name");
  // A client may send a path, which must not steer where a handler saves the file.
  const filename = readName(parameters, "filename")
    ?.replace(/^.*[/\\]/s, "")
    .replace(/^\.\.?$/, "");
  return { name, filename };
}

function readName(parameters: Parameters, key: string): string | undefined {
  const [plain, extended] = [parameters[key], extendedText(parameters, key)];
  const [, charset, escaped = ""] = /^([^']*)'[^']*'(.*)$/s.exec(extended ?? "") ?? [];
  const name = charset === undefined ? undefined : decodeBytes(unescapeBytes(escaped, "%"), charset || "utf-8");
  if (name !== undefined || plain !== undefined) return name ?? readPlain(plain ?? "");
  if (extended !== undefined) throw invalidBody(`has a part whose ${key}* cannot be decoded`);
  return undefined;
}

/** RFC 2231: `filename*=utf-8''%C3%A4.txt`, or the same in numbered pieces. */
function extendedText(parameters: Parameters, key: string): string | undefined {
  let text = parameters[`${key}*`];
  if (text !== undefined) return text;
  for (let index = 0; ; index++) {
    const piece = parameters[`${key}*${index}*`] ?? parameters[`${key}*${index}`]?.replaceAll("%", "%25");
    if (piece === undefined) return text;
    text = (text ?? (`${key}*0*` in parameters ? "" : "''")) + piece;
  }
}

/** RFC 2047, in which .NET writes any name that is not ASCII. */
const ENCODED_WORD = /=\?([\w-]+)\?([bq])\?([^?\s]*)\?=\s*/giy;

function readPlain(raw: string): string {
  const words = [...raw.matchAll(ENCODED_WORD)];
  if (words[0] && words.map(([word]) => word).join("") === raw) {
    const bytes = words.map(([, , encoding = "", text = ""]) =>
      /b/i.test(encoding) ? fromBase64(text) : unescapeBytes(text.replaceAll("_", " "), "="),
    );
    return bytes.includes(undefined) ? raw : (decodeBytes(bytes.join(""), words[0][1] ?? "") ?? raw);
  }
  const text = decodeBytes(raw, "utf-8") ?? decodeBytes(raw, "windows-1252") ?? raw;
  // Browsers write a quote and line breaks as percent escapes, and leave a percent sign as it is.
  return text.replace(/%(22|0D|0A)/g, decodeURIComponent);
}

/** In either alphabet, with any padding. */
function fromBase64(text: string): string | undefined {
  try {
    return atob(text.replaceAll("=", "").replaceAll("-", "+").replaceAll("_", "/"));
  } catch {
    return undefined;
  }
}

function unescapeBytes(text: string, mark: "%" | "="): string {
  return text.replace(/[%=]([\da-f]{2})/gi, (written, hex: string) =>
    written[0] === mark ? String.fromCharCode(Number.parseInt(hex, 16)) : written,
  );
}

/** `bytes` has one character for each. */
function decodeBytes(bytes: string, charset: string): string | undefined {
  try {
    return decodeText(fromLatin1(bytes), "", charset);
  } catch {
    return undefined;
  }
}
