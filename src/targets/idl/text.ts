import type { Json } from "../../hir/model.js";
import { KEYWORDS } from "../../vocabulary/idl-types.js";

/** What fits on one line is written on one. Text does not know its final indentation, so this is short of a full line. */
const WIDTH = 100;

/** Characters that a comment cannot hold, or that would change how the text around them is shown. */
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffd\p{Surrogate}]/u;
const ESCAPED = new RegExp(`["\\\\\\n\\t]|${UNSAFE.source}`, "gu");
const ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r" };

export function indent(text: string): string {
  return text.replace(/(^|\n)(?=[^\n])/g, "$1    ");
}

export function identifier(name: string): string {
  return KEYWORDS.has(name) || name.startsWith("_") ? `_${name}` : name;
}

export function quote(text: string): string {
  return `"${text.replace(ESCAPED, (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;
}

/** A value as an annotation's argument. A long text gets a line for each of its own. */
export function literal(value: Json, isNested = false): string {
  if (typeof value === "string")
    return value.length > WIDTH
      ? value
          .split(/(?<=\n)/)
          .map(quote)
          .join("\n")
      : quote(value);
  if (typeof value === "boolean") return isNested ? String(value) : String(value).toUpperCase();
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value))
    return listed(
      "[",
      value.map((item) => literal(item, true)),
      "]",
    );
  return listed(
    "{",
    Object.entries(value).map(([key, field]) => `${quote(key)}: ${literal(field, true)}`),
    "}",
  );
}

/** Items between brackets: on one line if they fit, else one per line. */
export function listed(open: string, items: readonly string[], close: string): string {
  const flat = items.join(", ");
  if (items.length === 0) return open + close;
  if (open.length + flat.length < WIDTH && !flat.includes("\n"))
    return open === "{" ? `{ ${flat} }` : open + flat + close;
  // A last argument that is a list or an object opens on the line of the call.
  const opening = flat.slice(0, flat.indexOf("\n"));
  const hugs =
    open.startsWith("@") && /[{[]$/.test(opening) && items.slice(0, -1).every((item) => !item.includes("\n"));
  return hugs && opening.length < WIDTH ? open + flat + close : `${open}\n${indent(items.join(",\n"))}\n${close}`;
}

/** Whether a text can stand in a comment or a pragma as it is. */
export function isPlain(text: string): boolean {
  return !UNSAFE.test(text);
}

export function docComment(text: string): string {
  return text
    .split("\n")
    .map((line) => (line === "" ? "///" : `/// ${line}`))
    .join("\n");
}

/** Puts words on as few lines as they fit on. A comment, or a word of several lines, shares its lines with nothing. */
export function flow(words: readonly string[]): string {
  const lines: string[] = [];
  const isAlone = (word: string): boolean => word.startsWith("///") || word.includes("\n");
  for (const word of words) {
    const last = lines.at(-1);
    if (last === undefined || isAlone(last) || isAlone(word) || last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines.join("\n");
}

/** Statements in a row; one that takes several lines is set apart by empty ones. */
export function spaced(statements: readonly string[]): string {
  const isTall = (index: number): boolean => statements[index]?.includes("\n") === true;
  return statements
    .map((text, index) => (index === 0 ? "" : isTall(index) || isTall(index - 1) ? "\n\n" : "\n") + text)
    .join("");
}

/** A definition with a body. Its annotations each get a line. */
export function block(marks: readonly string[], head: string, body: string): string {
  return [...marks, body === "" ? `${head} {};` : `${head} {\n${indent(body)}\n};`].join("\n");
}
