import { type Limits, tooManyFields } from "../limits.js";

/** The values of a query, a form or a cookie header by decoded name, still percent-encoded. */
export interface Pairs extends Map<string, string[]> {
  /** The names with a bracket or a dot in them, which may lead into another field. */
  nested?: string[];
}

/** Text that cannot be read in the way that its parameter declares. The caller knows where it came from. */
export class Malformed extends Error {}

export type Decode = (raw: string) => string;

export const verbatim: Decode = (raw) => raw;

export const decodePercent: Decode = (raw) => {
  try {
    return raw.includes("%") ? decodeURIComponent(raw) : raw;
  } catch {
    throw new Malformed("is not valid percent-encoded UTF-8");
  }
};

export const decodeForm: Decode = (raw) => decodePercent(raw.includes("+") ? raw.replaceAll("+", " ") : raw);

/** For a name, which is only looked up: one that does not decode matches nothing. */
export function decodeOrKeep(raw: string, decode: Decode = decodePercent): string {
  try {
    return decode(raw);
  } catch {
    return raw;
  }
}

/** Splits `name=value` at the first sign; without one the value is empty. */
export function splitPair(pair: string): [name: string, value: string] {
  const sign = pair.indexOf("=");
  return sign < 0 ? [pair, ""] : [pair.slice(0, sign), pair.slice(sign + 1)];
}

export function append<T>(lists: Map<string, T[]>, name: string, value: T): void {
  if (!lists.get(name)?.push(value)) lists.set(name, [value]);
}

export function parseQuery(text: string, limits: Limits): Pairs {
  const pairs: Pairs = new Map();
  let count = 0;
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf("&", start);
    if (end < 0) end = text.length;
    if (end === start) continue;
    if (++count > limits.fields) throw tooManyFields(limits);
    const [raw, value] = splitPair(text.slice(start, end));
    const name = decodeOrKeep(raw, decodeForm);
    if ((name.includes("[") || name.includes(".")) && !pairs.has(name)) {
      pairs.nested ??= [];
      pairs.nested.push(name);
    }
    append(pairs, name, value);
  }
  return pairs;
}

export function parseCookies(cookies: readonly string[]): Pairs {
  const pairs: Pairs = new Map();
  for (const cookie of cookies) {
    const [name, value] = splitPair(cookie);
    if (cookie.includes("=")) append(pairs, decodeOrKeep(name.trim()), value.trim().replace(/^"(.*)"$/, "$1"));
  }
  return pairs;
}
