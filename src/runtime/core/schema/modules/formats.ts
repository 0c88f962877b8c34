import { fullFormats } from "ajv-formats/dist/formats.js";
import { own } from "../../records.js";
import { rule } from "../check.js";
import type { Formats, Keywords, SchemaModules } from "../module.js";
import { integerRange } from "./numbers.js";

type Test = (text: string) => boolean;

/** A name in the DNS has at most 253 characters, and a port may follow it. */
const LONGEST_HOST = 260;
const MOST_NAMED_GROUPS = 1000;

/** Limits the host's length, because converting it to ASCII takes quadratic time. */
function isUrl(text: string): boolean {
  const authority =
    /^[\0- ]*(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i.exec(text.replace(/[\t\n\r]/g, ""))?.[1] ?? "";
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  return host.length <= LONGEST_HOST && URL.canParse(text);
}

/** Limits the number of named groups, because reading their names takes quadratic time. */
function isRegex(text: string): boolean {
  const namedGroups = text.match(/\(\?<(?![=!])/g)?.length ?? 0;
  return namedGroups <= MOST_NAMED_GROUPS && (fullFormats.regex as Test)(text);
}

// The library's `url` pattern backtracks without end, and its `byte` pattern accepts any text that has an empty line.
const REPLACED: Record<string, Test> = {
  url: isUrl,
  regex: isRegex,
  byte: (text) => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text),
};

/** The library also has formats for numbers, and some that allow any text. Those have no test. */
function builtInTest(name: string): Test | undefined {
  const format = own(REPLACED, name) ?? own<unknown>(fullFormats, name);
  const { type = "string", validate = format } = Object(format) as { type?: string; validate?: unknown };
  if (validate instanceof RegExp) return (text) => validate.test(text);
  return type === "string" && typeof validate === "function" ? (validate as Test) : undefined;
}

/** A browser's time inputs leave out the seconds and the zone, and Java leaves out seconds that are zero. */
const SHORT_TIME = /^((?:\d{4}-\d\d-\d\d[t ])?\d\d:\d\d)(:\d\d(?:\.\d+)?)?(z|[+-]\d\d:\d\d)?$/i;

function fullTime(text: string): string {
  const [, start, seconds = ":00", zone = "Z"] = SHORT_TIME.exec(text) ?? [];
  return start === undefined ? text : start + seconds + zone;
}

/** The formats that `lenient` widens. The respelled text is only checked: a handler gets the text that was sent. */
const LENIENT_FORMATS: Record<string, { respell(text: string): string; advice: string }> = {
  "date-time": { respell: fullTime, advice: "with a T and a zone, as in 2024-05-17T09:30:00Z" },
  time: { respell: fullTime, advice: "with a zone, as in 09:30:00Z" },
  duration: { respell: (text) => text.replace(/(?<=\d)[.,]\d+(?=[A-Z]$)/, ""), advice: "in whole units, as in PT2S" },
};

/** What to add to the error for text that only just misses a built-in format. */
function adviceFor(name: string, text: string): string {
  const [test, lenient] = [builtInTest(name), own(LENIENT_FORMATS, name)];
  if (lenient && test?.(lenient.respell(text))) return `; write it ${lenient.advice}`;
  const hadPlus = /^(date-time|time|email|byte)$/.test(name) && test?.(text.replaceAll(" ", "+"));
  return hadPlus ? "; write it with %2B for a plus sign, which is a space in a query or a form" : "";
}

function userTest(name: string, test: Test): Test {
  return (text) => {
    const result: unknown = test(text);
    if (!(result instanceof Promise)) return result === true;
    result.catch(() => {});
    throw new TypeError(`formats.${name} returned a promise; a format is checked at once`);
  };
}

const keywords: Keywords = {
  format({ format = "" }, { engine }) {
    const test = engine.formats?.testFor(format);
    const advice = (text: string): string => (engine.formats?.isBuiltIn(format) ? adviceFor(format, text) : "");
    return test && rule(test, (text) => `must match format "${format}"${advice(text)}`);
  },
  /** An integer that travels as a string, as in `type: string, format: int64`. */
  digits({ type, format = "" }, { engine }) {
    const range = [type].flat().includes("string") && engine.formats?.isBuiltIn(format) && integerRange(format);
    if (!range) return undefined;
    const [lowest, highest] = range;
    const test: Test = (text) => /^-?\d{1,20}$/.test(text) && BigInt(text) >= lowest && BigInt(text) <= highest;
    return rule(test, `must be an integer from ${lowest} to ${highest}`);
  },
};

/** String formats, such as `email` and `date-time`. */
export const formats: NonNullable<SchemaModules["formats"]> = {
  keywords,
  configure: ({ lenient, formats: given, validateFormats = true }): Formats => ({
    has: (name) => Boolean(own(given, name) ?? (validateFormats && own<unknown>(fullFormats, name))),
    isBuiltIn: (name) => validateFormats && own(given, name) === undefined,
    testFor(name) {
      const replacement = own(given, name);
      if (replacement !== undefined) return replacement ? userTest(name, replacement) : undefined;
      const test = validateFormats ? builtInTest(name) : undefined;
      const respell = lenient && own(LENIENT_FORMATS, name)?.respell;
      return test && respell ? (text) => test(respell(text)) : test;
    },
  }),
};
