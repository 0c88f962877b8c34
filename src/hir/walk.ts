import { mapValues } from "./json.js";
import type { Hir, Operation, Property, Type } from "./model.js";

/** The fields of a `Type` that hold one type, a list of types, and types by name. */
export const SINGLE_SLOTS = [
  "items",
  "contains",
  "unevaluatedItems",
  "additionalProperties",
  "propertyNames",
  "unevaluatedProperties",
  "contentSchema",
  "not",
  "if",
  "then",
  "else",
] as const;
export const LIST_SLOTS = ["prefixItems", "allOf", "oneOf", "anyOf"] as const;
export const MAP_SLOTS = ["patternProperties", "dependentSchemas"] as const;

export type Slot = (typeof SINGLE_SLOTS | typeof LIST_SLOTS | typeof MAP_SLOTS)[number] | "properties";

type Form = "single" | "list" | "map" | "properties";

const SLOT_FORMS = new Map<string, Form>([
  ...SINGLE_SLOTS.map((slot) => [slot, "single"] as const),
  ...LIST_SLOTS.map((slot) => [slot, "list"] as const),
  ...MAP_SLOTS.map((slot) => [slot, "map"] as const),
  ["properties", "properties"],
]);

const IN_PLACE = new Set<Slot>(["allOf", "oneOf", "anyOf", "not", "if", "then", "else", "dependentSchemas"]);

/** Whether a slot's types describe the same value as their parent, not a part of it. */
export function isInPlace(slot: Slot): boolean {
  return IN_PLACE.has(slot);
}

/** Replaces the types directly inside `type`. Returns `type` itself when `change` returns each one as it was. */
export function mapChildren(type: Type, change: (child: Type, slot: Slot) => Type): Type {
  let result = type;
  for (const key in type) {
    const form = SLOT_FORMS.get(key);
    const slot = key as Slot;
    const held = form && type[slot];
    const next = held && mapSlot(held, form, slot, change);
    if (next) result = { ...result, [slot]: next };
  }
  return result;
}

/** What a slot holds once its types are replaced; nothing if each has stayed. */
function mapSlot(held: object, form: Form, slot: Slot, change: (child: Type, slot: Slot) => Type): object | undefined {
  let changed = false;
  const visit = (child: Type): Type => {
    const next = change(child, slot);
    changed ||= next !== child;
    return next;
  };
  let next: object;
  if (form === "single") next = visit(held as Type);
  else if (form === "list") next = (held as Type[]).map(visit);
  else if (form === "map") next = mapValues(held as Record<string, Type>, visit);
  else {
    next = (held as Property[]).map((property) => {
      const child = visit(property.type);
      return child === property.type ? property : { ...property, type: child };
    });
  }
  return changed ? next : undefined;
}

export function forEachChild(type: Type, visit: (child: Type, slot: Slot) => void): void {
  for (const key in type) {
    const form = SLOT_FORMS.get(key);
    const slot = key as Slot;
    const held = form && type[slot];
    if (!held) continue;
    if (form === "single") visit(held as Type, slot);
    else if (form === "properties") for (const property of held as Property[]) visit(property.type, slot);
    else for (const child of Object.values(held) as Type[]) visit(child, slot);
  }
}

/** Visits `type` and everything written inside it, without following references. */
export function walkType(type: Type, visit: (node: Type) => void): void {
  const enter = (node: Type): void => {
    visit(node);
    forEachChild(node, enter);
  };
  enter(type);
}

/** The declarations that `type` names directly. */
export function referencesOf(type: Type): string[] {
  const names: string[] = [];
  walkType(type, ({ ref, discriminator }) => {
    if (ref !== undefined) names.push(ref);
    if (!discriminator) return;
    if (discriminator.fallback !== undefined) names.push(discriminator.fallback);
    for (const name of Object.values(discriminator.mapping ?? {})) names.push(name);
  });
  return names;
}

/** Everything that can be reached from `roots` over `edges`, the roots included. */
export function reachable(roots: Iterable<string>, edges: (name: string) => Iterable<string>): Set<string> {
  const seen = new Set(roots);
  for (const name of seen) for (const next of edges(name)) seen.add(next);
  return seen;
}

export function allOperations(hir: Hir): Operation[] {
  return [...hir.groups.flatMap((group) => group.operations), ...hir.webhooks];
}

export function typesOfOperation({ parameters, body, responses }: Operation): Type[] {
  const holders = [...parameters, ...(body?.content ?? []), ...responses.flatMap((r) => [...r.headers, ...r.content])];
  return holders.flatMap(({ type }) => type ?? []);
}
