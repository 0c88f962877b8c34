import { isUtf8 } from "node:buffer";
import type { Reporter } from "./diagnostics.js";
import { SourceFile } from "./source-file.js";

/** Decodes a file by its byte-order mark, else as UTF-8. A legacy code page cannot be told from its bytes, so it is refused. */
export function decodeSource(name: string, bytes: Buffer, reporter: Reporter): SourceFile | undefined {
  const refuse = (message: string, file: SourceFile, offset: number): undefined => {
    const help = "save the file as UTF-8, for example with `iconv -f windows-1252 -t utf-8`";
    reporter.error("bad-encoding", message, { locate: () => () => file.place(offset) }, { help });
  };
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    return refuse("the file is UTF-32, or is not text", new SourceFile(name, ""), 0);
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return wide(name, bytes, "utf-16le");
  if ((first === 0xfe && second === 0xff) || first === 0) return wide(name, bytes, "utf-16be");

  const file = new SourceFile(name, bytes.toString("utf8").replace(/^\ufeff+/, ""));
  if (isUtf8(bytes)) return file;
  const message = "the file is not UTF-8: it seems to be in a legacy code page such as Windows-1252";
  return refuse(message, file, file.text.indexOf("\ufffd"));
}

function wide(name: string, bytes: Buffer, encoding: string): SourceFile {
  return new SourceFile(name, new TextDecoder(encoding).decode(bytes));
}
