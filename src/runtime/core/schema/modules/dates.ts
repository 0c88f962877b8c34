import { rule } from "../check.js";
import { InvalidValue } from "../errors.js";
import type { SchemaModules } from "../module.js";

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[t\s](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:(z)|([+-]\d\d)(?::?(\d\d))?)?$/i;

export const NO_DATE = "must be a date and a time with a zone, as in 2024-05-17T09:30:00Z";

/**
 * Returns the instant that a text names, or `undefined`. `Date.parse` would accept the 30th of February, and guess at
 * other invalid text.
 * With `lenient`, seconds and zone may be missing, and the zone is then UTC.
 */
export function parseDate(text: string, lenient: boolean): Date | undefined {
  const [, day, time, seconds, fraction = "", utc, hours, minutes = "00"] = DATE_TIME.exec(text) ?? [];
  if (!day || (!lenient && !(seconds && (utc ?? hours)))) return undefined;
  if (new Date(day).getUTCDate() !== Number(day.slice(8)) || time?.startsWith("24") || Number(seconds) > 60)
    return undefined;
  const minute = Date.parse(`${day}T${time}${hours ? `${hours}:${minutes}` : "Z"}`);
  // A leap second becomes the first of the next minute.
  const instant = minute + Number(seconds ?? 0) * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0"));
  return Number.isNaN(instant) ? undefined : new Date(instant);
}

/** Text that programs have as a `Date`. */
export const dates: NonNullable<SchemaModules["dates"]> = {
  keywords: {
    date({ date, format = "" }, { engine, modules }) {
      // The built-in format accepts only text that names an instant, so it needs no second check.
      const isChecked = modules.formats && engine.formats?.isBuiltIn(format);
      const message = engine.formats ? NO_DATE : `must match format "${format}"`;
      return date && !isChecked && rule((text) => parseDate(text, engine.lenientDates) !== undefined, message);
    },
  },
  parse(text, lenient) {
    const date = parseDate(text, lenient);
    if (!date) throw new InvalidValue(NO_DATE);
    return date;
  },
};
