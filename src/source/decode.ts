import { isUtf8 } from "node:buffer";
import { locatedAt, type Reporter } from "./diagnostics.js";
import { SourceFile } from "./source-file.js";

/** Decodes a file by its byte-order mark, else as UTF-8. A legacy code page cannot be told from its bytes, so it is refused. */
export function decodeSource(name: string, bytes: Buffer, reporter: Reporter): SourceFile | undefined {
  const refuse = (message: string, file: SourceFile, offset: number): undefined => {
    const help = "save the file as UTF-8, for example with `iconv -f windows-1252 -t utf-8`";
    reporter.error("bad-encoding", message, locatedAt(file.place(offset)), { help });
  };
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    return refuse("the file is UTF-32, or is not text", new SourceFile(name, ""), 0);
  }
  const encoding = encodingOf(bytes);
  if (encoding !== "utf-8") return new SourceFile(name, new TextDecoder(encoding).decode(bytes));

  const file = new SourceFile(name, bytes.toString("utf8").replace(/^\ufeff+/, ""));
  if (isUtf8(bytes)) return file;
  const message = "the file is not UTF-8: it seems to be in a legacy code page such as Windows-1252";
  return refuse(message, file, file.text.indexOf("\ufffd"));
}

function encodingOf([first, second]: Buffer): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** A file's new text, in the encoding and with the byte-order mark of its old bytes. */
export function encodeLike(old: Buffer, text: string): Buffer {
  const encoding = encodingOf(old);
  const marked =
    (/^\ufeff*/.exec(new TextDecoder(encoding, { ignoreBOM: true }).decode(old.subarray(0, 12)))?.[0] ?? "") + text;
  if (encoding === "utf-8") return Buffer.from(marked);
  return encoding === "utf-16le" ? Buffer.from(marked, "utf16le") : Buffer.from(marked, "utf16le").swap16();
}
