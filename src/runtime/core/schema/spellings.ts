import { INTEGER, NUMBER } from "../encoding/numerals.js";

// The spellings that `lenient` accepts. Each function returns the strict spelling of one, and any other text unchanged.

export function respellBoolean(text: string): string {
  if (/^(true|on|1)$/i.test(text)) return "true";
  return /^(false|off|0)$/i.test(text) ? "false" : text;
}

/** In a query or a form, a plus sign that is not escaped arrives as a space. */
export function respellNumber(text: string): string {
  return /^[+ -]?\d/.test(text) ? text.replace(/^[+ ]/, "").replace(/^(-?)0+(?=\d)/, "$1") : text;
}

/** What to add to a type error for text that `lenient` would accept as one of these types. */
export function spellingAdvice(text: unknown, types: readonly string[]): string {
  if (typeof text !== "string") return "";
  if (types.includes("boolean") && respellBoolean(text) !== text) return "; write it as true or false";
  const number = respellNumber(text);
  const pattern = types.includes("number") ? NUMBER : types.includes("integer") ? INTEGER : undefined;
  return number !== text && pattern?.test(number)
    ? `; write it without ${text[0] === " " ? "a space, " : ""}a plus sign or leading zeros`
    : "";
}
