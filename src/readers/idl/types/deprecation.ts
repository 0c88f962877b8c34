import { compact } from "../../../hir/json.js";
import type { Deprecation } from "../../../hir/model.js";
import type { Annotations } from "./annotations.js";

function isDate(text: string): boolean {
  const [, day] = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?$/.exec(text) ?? [];
  return day !== undefined && !Number.isNaN(Date.parse(text)) && new Date(day).toISOString().startsWith(day);
}

/** `@deprecated(FALSE)` gives `false`, which undoes an interface's default. */
export function readDeprecation(annotations: Annotations): Deprecation | false | undefined {
  const use = annotations.take("deprecated");
  const first = use?.get();
  if (!use) return undefined;
  if (first?.kind === "literal" && typeof first.value === "boolean") return first.value && {};
  const [since, after] = ["since", "after"].map((key) => {
    const text = use.text(use.get(key));
    return text === undefined || isDate(text)
      ? text
      : use.fail(
          `\`${text}\` is not a date`,
          'write "2026-01-31" or "2026-01-31T12:00:00Z"',
          use.get(key)?.at,
          "bad-date",
        );
  });
  // A day alone lasts to its end.
  if (since && after && Date.parse(since) > Date.parse(after.includes("T") ? after : `${after}T23:59:59.999Z`)) {
    const details = {
      help: "swap the dates",
      related: { message: "`after` is given here", at: use.get("after")?.at ?? use.at },
    };
    use.scope.context.reporter.error("bad-date", "`since` is later than `after`", first?.at ?? use.at, details);
  }
  return compact({ since, after });
}
