import { DEFAULT_DEPTH } from "./depth.js";
import { type HttpError, refusal } from "./http-error.js";

export interface Limits {
  /** Bytes of a buffered body once inflated, and of a multipart body's fields together. */
  bodyBytes: number;
  /** Bytes of one item of a stream. */
  itemBytes: number;
  /** Levels of nesting in any value. */
  depth: number;
  /** Fields in a query, a form or a multipart body. */
  fields: number;
  /** Files in a multipart body. */
  files: number;
  /** Bytes of one such file, and of a compressed binary body once inflated. */
  fileBytes: number;
  /** Bytes of a streamed binary body. */
  binaryBytes: number;
  /** How many times a compressed stream of items may grow, past its first `itemBytes`. */
  inflation: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  bodyBytes: 2 ** 20,
  itemBytes: 2 ** 20,
  depth: DEFAULT_DEPTH,
  fields: 1000,
  files: 20,
  fileBytes: 100 * 2 ** 20,
  binaryBytes: Infinity,
  inflation: 200,
};

/** A limit that is misspelt or not a number would be no limit at all, so it is refused. */
export function resolveLimits(given: Partial<Limits> = {}, defaults = DEFAULT_LIMITS): Limits {
  const limits = { ...defaults };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(defaults, name))
      throw new TypeError(`limits.${name} is unknown; use ${Object.keys(defaults).join(", ")}`);
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value >= 0)) throw new TypeError(`limits.${name} must be a number from 0 up`);
    limits[name as keyof Limits] = value;
  }
  return limits;
}

/** Gives the error for a request or a response that is past one limit. */
type Excess = (limits: Limits) => HttpError;

function exceeded(limits: Limits, name: keyof Limits, status: number, subject: string, unit: string): HttpError {
  return refusal(status, `${subject} the limit of ${limits[name]} ${unit} (limits.${name})`);
}

export const bodyTooLarge: Excess = (limits) => exceeded(limits, "bodyBytes", 413, "the body is larger than", "bytes");
export const itemTooLarge: Excess = (limits) => exceeded(limits, "itemBytes", 413, "the item is larger than", "bytes");
export const tooDeep: Excess = (limits) => exceeded(limits, "depth", 400, "a value nests deeper than", "levels");
export const tooManyFields: Excess = (limits) =>
  exceeded(limits, "fields", 400, "there are more fields than", "fields");
export const tooManyFiles: Excess = (limits) => exceeded(limits, "files", 413, "there are more files than", "files");
export const fileTooLarge: Excess = (limits) => exceeded(limits, "fileBytes", 413, "a file is larger than", "bytes");
export const binaryTooLarge: Excess = (limits) =>
  exceeded(limits, "binaryBytes", 413, "the body is larger than", "bytes");
export const tooInflated: Excess = (limits) =>
  exceeded(limits, "inflation", 413, "the body inflates to more than", "times its size");
