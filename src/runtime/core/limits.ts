import { HttpError } from "./http-error.js";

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
  depth: 128,
  fields: 1000,
  files: 20,
  fileBytes: 100 * 2 ** 20,
  binaryBytes: Number.POSITIVE_INFINITY,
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

const EXCESS: Record<keyof Limits, [status: number, subject: string, unit: string]> = {
  bodyBytes: [413, "the body is larger than", "bytes"],
  itemBytes: [413, "the item is larger than", "bytes"],
  depth: [400, "a value nests deeper than", "levels"],
  fields: [400, "there are more fields than", "fields"],
  files: [413, "there are more files than", "files"],
  fileBytes: [413, "a file is larger than", "bytes"],
  binaryBytes: [413, "the body is larger than", "bytes"],
  inflation: [413, "the body inflates to more than", "times its size"],
};

export function exceeded(name: keyof Limits, limits: Limits): HttpError {
  const [status, subject, unit] = EXCESS[name];
  return new HttpError(status, `${subject} the limit of ${limits[name]} ${unit} (limits.${name})`);
}
