import type { Content } from "../../hir/model.js";
import { isStream } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import { enclose, quote, union } from "../typescript/layout.js";
import type { TypePrinter } from "../typescript/type-text.js";

/** The type of `contentType`. */
export function mediaTypesText(contents: readonly Content[]): string {
  const texts = contents.map(({ mediaType }) => {
    if (!mediaType.includes("*")) return quote(mediaType);
    return /^\w+\/\*$/.test(mediaType) ? `\`${mediaType.replace("*", "${string}")}\`` : "string";
  });
  return texts.includes("string") ? "string" : union([...new Set(texts)]);
}

/** `bytes` is the type of a binary body, which differs between its sender and its receiver. */
export function bodyText(content: Content, printer: TypePrinter, bytes: string): string {
  if (content.codec === "binary") return bytes;
  const type = printer.text(content.type ?? ANY);
  return isStream(content) ? enclose("AsyncIterable<", type, ">") : type;
}
