import type { Json } from "../../hir/model.js";

/** What fits on one line is written on one. Text does not know its final indentation, so this is short of a full line. */
const INLINE_WIDTH = 88;

export function indent(text: string): string {
  return text.includes("\n") ? text.replaceAll("\n", "\n  ") : text;
}

/** Items between brackets: on one line if they fit, else one per line. */
export function bracketed(
  open: string,
  items: readonly string[],
  close: string,
  separator = ",",
  width = INLINE_WIDTH,
): string {
  if (items.length === 0) return open + close;
  let length = 0;
  for (const item of items) length += item.includes("\n") ? width : item.length + 2;
  const pad = open === "{" ? " " : "";
  if (length < width) return `${open}${pad}${items.join(`${separator} `)}${pad}${close}`;
  return `${open}\n  ${indent(items.join(`${separator}\n`))}${separator}\n${close}`;
}

/** Members between braces, each on lines of its own. */
export function block(members: readonly string[], separator: string): string {
  return members.length === 0 ? "{}" : `{\n  ${members.map(indent).join(`${separator}  `)}\n}`;
}

/** A union that is too long for a line starts on the next one. */
export function union(members: readonly string[]): string {
  const first = members[0] ?? "";
  if (members.length < 2) return first;
  if (members.length === 2 && members[1] === "null") return `${first} | null`;
  const flat = members.join(" | ");
  if (flat.length < INLINE_WIDTH && !flat.includes("\n")) return flat;
  return indent(members.map((member) => `\n| ${indent(member)}`).join(""));
}

/** An intersection that is too long for a line has one member on each. Only its last member may have several lines. */
export function intersection(members: readonly string[]): string {
  const flat = members.join(" & ");
  if (members.length < 2 || (flat.split("\n", 1)[0] ?? "").length < INLINE_WIDTH) return flat;
  return indent(members.map((member) => `\n& ${indent(member)}`).join(""));
}

/** `head` and then a type, with no space left at the end of a line. */
export function follow(head: string, type: string): string {
  return type[0] === "\n" ? head + type : `${head} ${type}`;
}

/** Puts a type between brackets, which go on lines of their own if it starts on a new line. */
export function enclose(open: string, type: string, close: string): string {
  return `${open}${type}${type[0] === "\n" ? "\n" : ""}${close}`;
}

export function quote(text: string): string {
  if (!/[^ !#-[\]-~]/.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** The key of an object literal. Written plainly, one name would set the object's prototype. */
export function literalKey(name: string): string {
  return name === "__proto__" ? '["__proto__"]' : propertyKey(name);
}

/**
 * A JSON value as a TypeScript expression. Fields that are `undefined` are left out.
 * `names` has the constants to write in place of some objects inside it.
 */
export function literal(value: unknown, names?: ReadonlyMap<unknown, string>): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    const items = value.map((item) => names?.get(item) ?? literal(item, names));
    const [only = ""] = items;
    return items.length === 1 && only.startsWith("{\n") ? `[${only}]` : bracketed("[", items, "]");
  }
  const fields: string[] = [];
  for (const key in value) {
    const field = (value as Record<string, Json | undefined>)[key];
    if (field !== undefined) fields.push(`${literalKey(key)}: ${names?.get(field) ?? literal(field, names)}`);
  }
  return bracketed("{", fields, "}");
}

const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/;

/** A JSDoc comment and the line break after it. Spec text can neither end it nor give the compiler an order. */
export function docComment(paragraphs: readonly (string | undefined | false)[], tags: readonly string[] = []): string {
  let prose = "";
  for (const paragraph of paragraphs) if (paragraph) prose += prose === "" ? paragraph : `\n\n${paragraph}`;
  let text = prose.trim();
  if (text.includes("@")) text = text.replace(/(^|[\s*/{])@/g, "$1\\@").replaceAll("@ts-", "@ts\\-");
  for (const tag of tags) text += text === "" ? tag : `\n${tag}`;
  if (text === "") return "";
  text = text.replaceAll("*/", "*\\/").replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\u202a-\u202e\u2066-\u2069]/g, " ");
  if (!LINE_BREAK.test(text)) return `/** ${text} */\n`;
  return `/**\n${text
    .split(LINE_BREAK)
    .map((line) => ` * ${line}`.trimEnd())
    .join("\n")}\n */\n`;
}
