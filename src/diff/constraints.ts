import { integerRange } from "../hir/integers.js";
import type { Json, Type } from "../hir/model.js";
import { isMultiple } from "../runtime/core/values/numbers.js";
import { changed, combine, type Effect, type Finding, show } from "./finding.js";
import { type Form, hasValue, isInteger, type Kind, valuesOf } from "./forms.js";
import { pairUp } from "./pairing.js";

type Count = Extract<keyof Type, `${"min" | "max"}${"Length" | "Items" | "Contains" | "Properties"}`>;

const COUNTS: Partial<Record<Kind, Count[]>> = {
  string: ["minLength", "maxLength"],
  array: ["minItems", "maxItems", "minContains", "maxContains"],
  object: ["minProperties", "maxProperties"],
};

/** Keywords that can only be told apart, not ordered. */
const RULES: Partial<Record<Kind, (keyof Type)[]>> = {
  string: ["format", "pattern", "contentMediaType", "contentEncoding"],
  number: ["multipleOf"],
  array: ["uniqueItems"],
  object: ["dependentRequired"],
};

/** Compares what two forms of one kind say about the value itself, as opposed to what is inside it. */
export function compareConstraints(old: Form, next: Form): Finding[] {
  return [
    ...compareValues(valuesOf(old), valuesOf(next)),
    ...(old.kind === "number" ? compareNumbers(old, next) : []),
    ...(COUNTS[old.kind] ?? []).flatMap((keyword) => compareCounts(keyword, old, next)),
    ...(RULES[old.kind] ?? []).flatMap((keyword) => compareRules(keyword, old, next)),
  ];
}

function compareValues(old: Json[] | undefined, next: Json[] | undefined): Finding[] {
  if (!old || !next) return changed("the list of values", old, next, old ? "wider" : "narrower");
  const lacking = (values: Json[], others: Json[], effect: Effect, verb: string): Finding[] =>
    values
      .filter((value) => !hasValue(others, value))
      .map((value) => ({ effect, message: `the value ${show(value)} was ${verb}` }));
  return [...lacking(old, next, "narrower", "removed"), ...lacking(next, old, "wider", "added")];
}

function compareCounts(keyword: Count, old: Form, next: Form): Finding[] {
  const isLeast = keyword.startsWith("min");
  const unstated = isLeast ? Number(keyword === "minContains") : Infinity;
  const [before, after] = [old, next].map(({ parts }) => {
    const stated = parts.flatMap((part) => part[keyword] ?? []);
    const tightest = isLeast ? Math.max(...stated) : Math.min(...stated);
    return stated.length === 0 || tightest === unstated ? undefined : tightest;
  });
  return changed(keyword, before, after, (after ?? unstated) > (before ?? unstated) === isLeast ? "narrower" : "wider");
}

function compareRules(keyword: keyof Type, old: Form, next: Form): Finding[] {
  const rulesOf = ({ parts }: Form): unknown[] => [...new Set(parts.map((part) => part[keyword]).filter(Boolean))];
  return pairUp(
    rulesOf(old),
    rulesOf(next),
    (rule) => JSON.stringify(rule),
    () => "any",
  ).flatMap(([before, after]) => {
    if (before === undefined || after === undefined)
      return changed(keyword, before, after, before ? "wider" : "narrower");
    const divides = (a: unknown, b: unknown): boolean => typeof a === "number" && isMultiple(Number(b), a);
    return changed(
      keyword,
      before,
      after,
      divides(after, before) ? "wider" : divides(before, after) ? "narrower" : "other",
    );
  });
}

/** One end of a range. It is mirrored for the lower end, so that less is always tighter. */
interface Bound {
  limit: number;
  exclusive: boolean;
  /** Absent if it only follows from the format. */
  text?: string;
}

const FLOAT_MAXIMUM = 3.4028234663852886e38;

function formatOf({ parts }: Form): string | undefined {
  return parts.find((part) => part.format !== undefined)?.format;
}

function boundOf(form: Form, sign: 1 | -1): Bound {
  const bounds: Bound[] = [{ limit: Infinity, exclusive: false }];
  for (const { format } of form.parts) {
    const limit = format === "float" ? sign * FLOAT_MAXIMUM : integerRange(format)?.[sign > 0 ? 1 : 0];
    if (limit !== undefined) bounds.push({ limit: sign * Number(limit), exclusive: false });
  }
  const keywords = sign > 0 ? (["maximum", "exclusiveMaximum"] as const) : (["minimum", "exclusiveMinimum"] as const);
  for (const keyword of keywords) {
    const exclusive = keyword.startsWith("exclusive");
    for (const value of form.parts.flatMap((part) => part[keyword] ?? [])) {
      const limit = sign * value;
      const text = `${value}${exclusive ? " (exclusive)" : ""}`;
      const whole = exclusive ? Math.ceil(limit) - 1 : Math.floor(limit);
      bounds.push(isInteger(form) ? { limit: whole, exclusive: false, text } : { limit, exclusive, text });
    }
  }
  return bounds.reduce((tightest, bound) => (moved(tightest, bound) === "narrower" ? bound : tightest));
}

function moved(old: Bound, next: Bound): Effect {
  if (old.limit !== next.limit) return next.limit < old.limit ? "narrower" : "wider";
  return old.exclusive === next.exclusive ? "neutral" : next.exclusive ? "narrower" : "wider";
}

function compareNumbers(old: Form, next: Form): Finding[] {
  const findings: Finding[] = [];
  const isListed = valuesOf(old) !== undefined && valuesOf(next) !== undefined;
  if (isInteger(old) !== isInteger(next) && !isListed) {
    const [effect, change] = isInteger(old) ? ["wider", "integer to number"] : ["narrower", "number to integer"];
    findings.push({ effect: effect as Effect, message: `the type changed from ${change}` });
  }
  const ofFormat: Effect[] = [];
  for (const [name, sign] of [
    ["minimum", -1],
    ["maximum", 1],
  ] as const) {
    const [before, after] = [boundOf(old, sign), boundOf(next, sign)];
    const effect = moved(before, after);
    if (before.text === undefined && after.text === undefined) ofFormat.push(effect);
    else if (effect !== "neutral" && before.text !== after.text) {
      const message = `the ${name} changed from ${before.text ?? "none"} to ${after.text ?? "none"}`;
      findings.push({ effect, message });
    }
  }
  const [before, after] = [formatOf(old), formatOf(next)];
  const isSize = (format = "double"): boolean => /^(float|double)$/.test(format) || integerRange(format) !== undefined;
  const effect = isSize(before) && isSize(after) ? combine(ofFormat) : !before ? "narrower" : after ? "other" : "wider";
  return [...findings, ...changed("format", before, after, effect)];
}
