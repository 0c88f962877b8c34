import { isObject } from "../hir/json.js";
import type { Json, Parameter, Type } from "../hir/model.js";
import { changed, type Effect, type Finding, show } from "./finding.js";
import { type Form, hasValue, OPEN_ENUM, valuesOf } from "./forms.js";
import { either, inParts, type Side, type Spot, spotsAt } from "./spots.js";

/** Compares the values that two forms of one kind list. */
export function compareEnums(old: Form, next: Form): Finding[] {
  const [before, after] = [valuesOf(old), valuesOf(next)];
  if (before && after) return compareLists(old, next, before, after, "wider");
  const where = inParts(old.merged ?? old.parts, next.merged ?? next.parts, "enum", "const");
  const list = { id: before ? "enum-removed" : "enum-added", what: "the list of values", where } as const;
  const closed = changed(list, before, after, before ? "wider" : "narrower");
  return [...closed, ...compareOpenEnums(old, next)];
}

/** An open list has what the receiver knows today: a sender keeps to it, and a receiver is ready for more. */
function compareOpenEnums(old: Form, next: Form): Finding[] {
  const [before, after] = [old, next].map((form) => valuesOf(form) ?? form.parts.map(openValuesOf).find(Boolean));
  if (before && after) return compareLists(old, next, before, after, "neutral");
  if (valuesOf(old) ?? valuesOf(next)) return [];
  const where = (side: Side): Spot[] => spotsAt(side, either(side, old, next).parts.find(openValuesOf), OPEN_ENUM);
  const list = { id: before ? "enum-removed" : "enum-added", what: OPEN_ENUM, where } as const;
  return changed(list, before, after, before ? "neutral" : "narrower");
}

/** A parameter's type with the open list that stands beside it, as in Swagger 2.0. */
export function withOpenEnum({ type, extras }: Parameter): Type {
  const list = extras?.[OPEN_ENUM];
  return list === undefined ? type : { kind: "any", allOf: [type], extras: { [OPEN_ENUM]: list } };
}

/** An entry is a value, or has one beside its description. */
function openValuesOf({ extras }: Type): Json[] | undefined {
  const list = extras?.[OPEN_ENUM];
  return Array.isArray(list) ? list.map((entry) => (isObject(entry) ? (entry.value ?? entry) : entry)) : undefined;
}

function compareLists(old: Form, next: Form, before: Json[], after: Json[], ofAdding: Effect): Finding[] {
  const lacking = (side: Side, values: Json[], others: Json[], effect: Effect): Finding[] => {
    const verb = either(side, "removed", "added");
    return values
      .filter((value) => !hasValue(others, value))
      .map((value) => ({
        id: `enum-value-${verb}`,
        effect,
        message: `the value ${show(value)} was ${verb}`,
        spots: spotsOfValue(side, either(side, old, next), value),
      }));
  };
  return [...lacking("old", before, after, "narrower"), ...lacking("new", after, before, ofAdding)];
}

function spotsOfValue(side: Side, { parts, merged }: Form, item: Json): Spot[] {
  const lists = (part: Type): boolean => hasValue(part.enum ?? openValuesOf(part) ?? [part.const ?? null], item);
  const node = (merged ?? parts).find(lists);
  if (!node) return [];
  const keyword = node.enum ? "enum" : node.const === undefined ? OPEN_ENUM : "const";
  return [{ side, node, keys: [keyword], item }, ...spotsAt(side, node, keyword)];
}
