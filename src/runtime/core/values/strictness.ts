import { isRecord } from "../records.js";

/** How strictly text is read: the options that a router and a client share. */
export interface Strictness {
  /** Also read `True`, `1`, `on`, `09`, `+9`, a time without a zone, and a duration with a fraction. */
  lenient?: boolean | undefined;
  /** By name: `false` switches a string format off, and a function replaces or adds one. Only `true` passes. */
  formats?: Readonly<Record<string, false | ((text: string) => boolean) | undefined>> | undefined;
}

/** Refuses options that would check less than they seem to. */
export function checkStrictness({ lenient, formats = {} }: Strictness): void {
  if (lenient !== undefined && typeof lenient !== "boolean") throw new TypeError("lenient must be true or false");
  if (!isRecord(formats)) throw new TypeError("formats must be an object, from names to `false` or a function");
  for (const [name, check] of Object.entries(formats)) {
    if (check !== undefined && check !== false && typeof check !== "function")
      throw new TypeError(`formats.${name} must be \`false\` or a function`);
  }
}
