import type { Json } from "../../hir/model.js";

export { escapeName as identifier } from "../../vocabulary/idl-types.js";

// The writer chooses words, and leaves their layout to the formatter. It starts a line only for a comment.

/** A text that is longer than this is cut into pieces, each of which gets a line. */
const LONGEST_TEXT = 90;

/** Characters that a comment cannot hold, or that would change how the text around them is shown. */
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffd\p{Surrogate}]/u;
const ESCAPED = new RegExp(`["\\\\\\n\\t]|${UNSAFE.source}`, "gu");
const ESCAPES: Record<string, string> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r" };

export function quote(text: string): string {
  return `"${text.replace(ESCAPED, (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;
}

/** Cuts a text after its line breaks and between its words. A URL or a pattern stays whole. */
function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (const word of text.split(/(?<=[ \n、。，])(?![ \n])|(?<=\n)(?= )/)) {
    const last = pieces.at(-1);
    if (last === undefined || last.endsWith("\n") || last.length + word.length > LONGEST_TEXT) pieces.push(word);
    else pieces[pieces.length - 1] = last + word;
  }
  return pieces;
}

/** A value as an annotation's argument. */
export function literal(value: Json, isNested = false): string {
  if (typeof value === "string")
    return value.length > LONGEST_TEXT ? piecesOf(value).map(quote).join(" ") : quote(value);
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

export function listed(open: string, items: readonly string[], close: string): string {
  return open + items.join(", ") + close;
}

/** Whether a text can stand in a comment or a pragma as it is. */
export function isPlain(text: string): boolean {
  return !UNSAFE.test(text);
}

export function docComment(text: string): string {
  const lines = text.split("\n").map((line) => (line === "" ? "///" : `/// ${line}`));
  return `\n${lines.join("\n")}\n`;
}

export function joined(words: readonly string[]): string {
  return words.join(" ");
}

/** A definition with a body. */
export function block(marks: readonly string[], head: string, body: string): string {
  return joined([...marks, `${head} { ${body} };`]);
}
