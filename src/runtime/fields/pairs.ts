import { exceeded, type Limits } from "../limits.js";

/** The values of a query, a form or a cookie header by decoded name, still percent-encoded. */
export type Pairs = Map<string, string[]>;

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
    if (++count > limits.fields) throw exceeded("fields", limits);
    const [name, value] = splitPair(text.slice(start, end));
    append(pairs, decodeOrKeep(name, decodeForm), value);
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
