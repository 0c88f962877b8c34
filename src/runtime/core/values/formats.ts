import type { Format } from "ajv";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { own } from "../records.js";
import { FORMAT_SPELLINGS } from "./spellings.js";
import type { Strictness } from "./strictness.js";

/** A name in the DNS has at most 253 characters, and a port may follow it. */
const LONGEST_HOST = 260;
const MOST_NAMED_GROUPS = 1000;

/** Converting a host to ASCII takes time that grows with the square of its length. */
function isUrl(text: string): boolean {
  const authority =
    /^[\0- ]*(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i.exec(text.replace(/[\t\n\r]/g, ""))?.[1] ?? "";
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  return host.length <= LONGEST_HOST && URL.canParse(text);
}

/** So does reading the names of a pattern's groups. */
function isRegex(text: string): boolean {
  const namedGroups = text.match(/\(\?<(?![=!])/g)?.length ?? 0;
  return namedGroups <= MOST_NAMED_GROUPS && (fullFormats.regex as (text: string) => boolean)(text);
}

// The library's `url` pattern backtracks without end, and its `byte` pattern passes any text that has an empty line.
const BUILT_IN: Record<string, Format> = {
  ...fullFormats,
  url: isUrl,
  regex: isRegex,
  byte: (text: string): boolean => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text),
};

/** Whether a text fails one of the formats that `lenient` widens only because `lenient` is off. */
export function isLenientlyValid(format: string, text: string): boolean {
  const respelled = FORMAT_SPELLINGS.get(format)?.respell(text);
  return respelled !== undefined && fitsBuiltIn(format, respelled);
}

export function fitsBuiltIn(format: string, text: string): boolean {
  return fits(own(BUILT_IN, format), text);
}

function fits(known: Format | undefined, text: string): boolean {
  const check = typeof known === "object" && "validate" in known ? known.validate : known;
  if (check instanceof RegExp) return check.test(text);
  return typeof check === "function" && (check as (text: string) => unknown)(text) === true;
}

/** The string formats that are checked. */
export class Formats {
  readonly checks: Record<string, Format>;
  readonly #given: Strictness["formats"];
  readonly #hasBuiltIn: boolean;

  constructor({ lenient, formats }: Strictness, hasBuiltIn: boolean) {
    const checks = new Map(hasBuiltIn ? Object.entries(BUILT_IN) : []);
    for (const name of lenient && hasBuiltIn ? FORMAT_SPELLINGS.keys() : [])
      checks.set(name, (text: string) => isLenientlyValid(name, text));
    for (const [name, check] of Object.entries(formats ?? {})) {
      if (check === false) checks.delete(name);
      else if (check) checks.set(name, (text: string) => passes(name, check(text)));
    }
    this.checks = Object.fromEntries(checks);
    this.#given = formats;
    this.#hasBuiltIn = hasBuiltIn;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.checks, name);
  }

  /** A format that is unknown, or one for numbers, admits any text. */
  admits(name: string, text: string): boolean {
    const known = own(this.checks, name) ?? true;
    return (
      known === true || (typeof known === "object" && "type" in known && known.type === "number") || fits(known, text)
    );
  }

  /** Whether the options leave a format as it is built in. */
  isBuiltIn(name: string): boolean {
    return this.#hasBuiltIn && own(this.#given, name) === undefined;
  }
}

function passes(name: string, verdict: unknown): boolean {
  if (!(verdict instanceof Promise)) return verdict === true;
  verdict.catch(() => {});
  throw new TypeError(`formats.${name} returned a promise; a format is checked at once`);
}
