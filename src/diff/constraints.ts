import { integerRange } from "../hir/integers.js";
import type { Type } from "../hir/model.js";
import { isMultiple } from "../runtime/core/schema/modules/numbers.js";
import { compareEnums } from "./enums.js";
import { changed, combine, type Effect, type Finding, type Setting } from "./finding.js";
import { type Form, isInteger, type Kind, valuesOf } from "./forms.js";
import type { ChangeId } from "./ids.js";
import { pairUp } from "./pairing.js";
import { inParts, spotsAt } from "./spots.js";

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
    ...compareEnums(old, next),
    ...(old.kind === "number" ? compareNumbers(old, next) : []),
    ...(COUNTS[old.kind] ?? []).flatMap((keyword) => compareCounts(keyword, old, next)),
    ...(RULES[old.kind] ?? []).flatMap((keyword) => compareRules(keyword, old, next)),
  ];
}

function settingOf(id: ChangeId, keyword: keyof Type, old: Form, next: Form): Setting {
  return { id, what: keyword, where: inParts(old.parts, next.parts, keyword) };
}

function compareCounts(keyword: Count, old: Form, next: Form): Finding[] {
  const isLeast = keyword.startsWith("min");
  const unstated = isLeast ? Number(keyword === "minContains") : Infinity;
  const [before, after] = [old, next].map(({ parts }) => {
    const stated = parts.flatMap((part) => part[keyword] ?? []);
    const tightest = isLeast ? Math.max(...stated) : Math.min(...stated);
    return stated.length === 0 || tightest === unstated ? undefined : tightest;
  });
  const effect = (after ?? unstated) > (before ?? unstated) === isLeast ? "narrower" : "wider";
  return changed(settingOf("size-changed", keyword, old, next), before, after, effect);
}

function compareRules(keyword: keyof Type, old: Form, next: Form): Finding[] {
  const id = keyword === "format" || keyword === "pattern" ? (`${keyword}-changed` as const) : "constraint-changed";
  const setting = settingOf(id, keyword, old, next);
  const rulesOf = ({ parts }: Form): unknown[] => [...new Set(parts.map((part) => part[keyword]).filter(Boolean))];
  return pairUp(
    rulesOf(old),
    rulesOf(next),
    (rule) => JSON.stringify(rule),
    () => "any",
  ).flatMap(([before, after]) => {
    if (before === undefined || after === undefined)
      return changed(setting, before, after, before ? "wider" : "narrower");
    const divides = (a: unknown, b: unknown): boolean => typeof a === "number" && isMultiple(Number(b), a);
    return changed(
      setting,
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
    const [effect, change] = isInteger(old)
      ? (["wider", "integer to number"] as const)
      : (["narrower", "number to integer"] as const);
    const spots = spotsAt(
      "new",
      next.parts.find(({ kind, kinds }) => kinds ?? (kind === "integer" || kind === "number")),
      "type",
    );
    findings.push({ id: "type-changed", effect, message: `the type changed from ${change}`, spots });
  }
  const ofFormat: Effect[] = [];
  for (const [name, exclusive, sign] of [
    ["minimum", "exclusiveMinimum", -1],
    ["maximum", "exclusiveMaximum", 1],
  ] as const) {
    const [before, after] = [boundOf(old, sign), boundOf(next, sign)];
    const effect = moved(before, after);
    if (before.text === undefined && after.text === undefined) ofFormat.push(effect);
    else if (effect !== "neutral" && before.text !== after.text) {
      const message = `the ${name} changed from ${before.text ?? "none"} to ${after.text ?? "none"}`;
      const spots = inParts(old.parts, next.parts, exclusive, name)(after.text === undefined ? "old" : "new");
      findings.push({ id: "range-changed", effect, message, spots });
    }
  }
  const [before, after] = [formatOf(old), formatOf(next)];
  const isSize = (format = "double"): boolean => /^(float|double)$/.test(format) || integerRange(format) !== undefined;
  const effect = isSize(before) && isSize(after) ? combine(ofFormat) : !before ? "narrower" : after ? "other" : "wider";
  return [...findings, ...changed(settingOf("format-changed", "format", old, next), before, after, effect)];
}
