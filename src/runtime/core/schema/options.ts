import { isRecord } from "../records.js";

// The options about values that routers and clients share.

/** How strictly text is read. */
export interface Strictness {
  /**
   * Also accept `True`, `1` and `on` as booleans, `09` and `+9` as numbers, a time without a zone, and a duration with a fraction.
   * @default false
   */
  lenient?: boolean | undefined;
  /**
   * String formats by name. `false` turns a format off, and a function replaces or adds one. It must return `true` for valid text.
   * @default {}
   */
  formats?: Readonly<Record<string, false | ((text: string) => boolean) | undefined>> | undefined;
}

/** The options that change what is valid. */
export type EngineOptions = Strictness & { validateFormats?: boolean | undefined };

type UndeclaredPolicy = "keep" | "drop";

/** What happens to properties that a schema does not declare. */
export interface Projecting {
  /**
   * Whether to keep or drop the undeclared properties of an object whose schema lists `properties` and does not explicitly
   * allow additional ones. What a schema forbids or marks `writeOnly` is not sent in either case.
   * @default "keep"
   */
  undeclaredProperties?:
    | UndeclaredPolicy
    | { request?: UndeclaredPolicy | undefined; response?: UndeclaredPolicy | undefined }
    | undefined;
}

/** Whether undeclared properties are dropped from a request, or from a response. */
export function dropsIn(message: "request" | "response", { undeclaredProperties: option }: Projecting): boolean {
  return (typeof option === "object" ? option[message] : option) === "drop";
}

/** Throws for a misspelt value, which would keep everything. */
export function checkProjecting({ undeclaredProperties: option }: Projecting): void {
  const isPolicy = (value: unknown): boolean => value === undefined || value === "keep" || value === "drop";
  const isPair =
    isRecord(option) &&
    Object.entries(option).every(([key, value]) => /^(request|response)$/.test(key) && isPolicy(value));
  if (!isPolicy(option) && !isPair)
    throw new TypeError('undeclaredProperties must be "keep", "drop", or { request, response } with those');
}

/** Throws for options that would check less than they seem to. */
export function checkStrictness({ lenient, formats = {} }: Strictness): void {
  if (lenient !== undefined && typeof lenient !== "boolean") throw new TypeError("lenient must be true or false");
  if (!isRecord(formats)) throw new TypeError("formats must be an object, from names to `false` or a function");
  for (const [name, check] of Object.entries(formats)) {
    if (check !== undefined && check !== false && typeof check !== "function")
      throw new TypeError(`formats.${name} must be \`false\` or a function`);
  }
}
