import { INTEGER, NUMBER } from "./numerals.js";

// The spellings that `lenient` reads. Each function gives the strict spelling of one, and any other text as it is.

export function respellBoolean(text: string): string {
  if (/^(true|on|1)$/i.test(text)) return "true";
  return /^(false|off|0)$/i.test(text) ? "false" : text;
}

/** In a query or a form, a plus sign that is not escaped arrives as a space. */
export function respellNumber(text: string): string {
  return /^[+ -]?\d/.test(text) ? text.replace(/^[+ ]/, "").replace(/^(-?)0+(?=\d)/, "$1") : text;
}

/** A browser's time inputs leave out the seconds and the zone, and Java leaves out seconds that are zero. */
const SHORT_TIME = /^((?:\d{4}-\d\d-\d\d[t ])?\d\d:\d\d)(:\d\d(?:\.\d+)?)?(z|[+-]\d\d:\d\d)?$/i;

function inFull(text: string): string {
  const [, start, seconds = ":00", zone = "Z"] = SHORT_TIME.exec(text) ?? [];
  return start === undefined ? text : start + seconds + zone;
}

/** By format. What these give is only checked: a handler gets the text that was sent. */
export const FORMAT_SPELLINGS = new Map<string, { respell(text: string): string; wanted: string }>([
  ["date-time", { respell: inFull, wanted: "with a T and a zone, as in 2024-05-17T09:30:00Z" }],
  ["time", { respell: inFull, wanted: "with a zone, as in 09:30:00Z" }],
  [
    "duration",
    { respell: (text) => text.replace(/(?<=\d)[.,]\d+(?=[A-Z]$)/, ""), wanted: "in whole units, as in PT2S" },
  ],
]);

/** What to write for text that has none of these types, but that `lenient` would read as one. */
export function wantedSpelling(text: string, types: readonly string[]): string | undefined {
  if (types.includes("boolean") && respellBoolean(text) !== text) return "as true or false";
  const number = respellNumber(text);
  const pattern = types.includes("number") ? NUMBER : types.includes("integer") ? INTEGER : undefined;
  return number !== text && pattern?.test(number)
    ? `without ${text[0] === " " ? "a space, " : ""}a plus sign or leading zeros`
    : undefined;
}
