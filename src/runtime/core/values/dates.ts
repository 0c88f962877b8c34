const DATE_TIME = /^(\d{4}-\d\d-\d\d)[t\s](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:(z)|([+-]\d\d)(?::?(\d\d))?)?$/i;

export const NO_DATE = "must be a date and a time with a zone, as in 2024-05-17T09:30:00Z";

/**
 * The instant that a text names, or nothing. `Date.parse` would take the 30th of February, and guess at the rest.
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
