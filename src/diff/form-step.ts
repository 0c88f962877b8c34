import type { Type } from "../hir/model.js";
import { DESCRIPTIVE_FIELDS, hasOnly } from "../hir/type-table.js";
import { compareConstraints } from "./constraints.js";
import { combine, compareMembers, type Finding } from "./finding.js";
import type { Form } from "./forms.js";
import { type Field, fieldsOf, hiddenBy, isClosed, othersOf } from "./objects.js";
import { type Pair, pairUp } from "./pairing.js";
import { type Spelling, TYPED } from "./spelling.js";
import { either, inParts, type Side, type Spot, spotsAt, type Where } from "./spots.js";

/** Why what happens further in cannot be taken at face value. */
export type Doubt = "overlap" | "opaque";

export interface Position {
  /** The way into the value: `.name`, `[]` or `<Cat>`. */
  path: string;
  doubt?: Doubt;
}

export interface PlacedFinding extends Finding, Position {}

/** Types inside the value that are still to compare. */
export interface Inner extends Position {
  old: readonly Type[];
  next: readonly Type[];
  spelling: Spelling;
}

export interface Step {
  findings: PlacedFinding[];
  inner: Inner[];
}

/** Compares one level of two forms of one kind, and lists what lies inside them. */
export function compareForms(at: Position, old: Form, next: Form, spelling: Spelling): Step {
  return new FormStep(at, old, next, spelling);
}

const ANY_KIND = ["not", "if", "then", "else"] as const;
/** Keywords with schemas whose bearing on the whole is not worked out. */
const OPAQUE = {
  string: ["contentSchema"],
  array: ["contains", "unevaluatedItems"],
  object: ["propertyNames", "unevaluatedProperties"],
} as const;

class FormStep implements Step {
  readonly findings: PlacedFinding[] = [];
  readonly inner: Inner[] = [];
  readonly #at: Position;
  readonly #old: Form;
  readonly #next: Form;

  constructor(at: Position, old: Form, next: Form, spelling: Spelling) {
    this.#at = at;
    this.#old = old;
    this.#next = next;
    this.#add("", compareConstraints(old, next));
    if (old.kind === "object") this.#object(spelling.properties ?? spelling);
    if (old.kind === "array") this.#array(spelling.items ?? spelling);
    this.#subschemas();
  }

  #add(step: string, findings: readonly Finding[]): void {
    for (const finding of findings) this.findings.push({ ...finding, ...this.#at, path: this.#at.path + step });
  }

  #descend(
    step: string,
    old: readonly Type[],
    next: readonly Type[],
    spelling: Spelling,
    doubt = this.#at.doubt,
  ): void {
    if (old.length + next.length > 0) this.inner.push({ path: this.#at.path + step, old, next, spelling, doubt });
  }

  #subschemas(): void {
    for (const [before, after] of pairUp(opaqueOf(this.#old), opaqueOf(this.#next), ({ keyword }) => keyword)) {
      const { keyword, type } = after ?? before;
      if (before && after) this.#descend(`(${keyword})`, [before.type], [after.type], TYPED, "opaque");
      else {
        // A pattern also takes names away from `additionalProperties`.
        const effect = keyword.startsWith("patternProperties") ? "other" : after ? "narrower" : "wider";
        const [verb, side] = after ? (["added", "new"] as const) : (["removed", "old"] as const);
        this.#add("", [
          { id: `subschema-${verb}`, effect, message: `${keyword} was ${verb}`, spots: spotsAt(side, type) },
        ]);
      }
    }
  }

  #array(spelling: Spelling): void {
    const [old, next] = [this.#old.parts, this.#next.parts];
    const itemAt = (parts: readonly Type[], index: number): Type[] =>
      parts.flatMap((part) => part.prefixItems?.[index] ?? part.items ?? []);
    const length = Math.max(0, ...[...old, ...next].map((part) => part.prefixItems?.length ?? 0));
    for (let index = 0; index <= length; index++)
      this.#descend(index < length ? `[${index}]` : "[]", itemAt(old, index), itemAt(next, index), spelling);
  }

  #object(spelling: Spelling): void {
    const [old, next] = [this.#old, this.#next];
    for (const pair of pairUp(fieldsOf(old), fieldsOf(next), ({ name }) => name)) this.#property(pair, spelling);
    const refuses = (form: Form): boolean => othersOf(form).some(({ kind }) => kind === "never");
    if (refuses(old) === refuses(next)) return this.#descend(".*", othersOf(old), othersOf(next), spelling);
    const where = inParts(old.parts, next.parts, "additionalProperties");
    const [effect, now] = refuses(next) ? (["narrower", "refused"] as const) : (["wider", "allowed"] as const);
    const spots = [...where("new"), ...where("old")];
    this.#add("", [{ id: "other-properties-changed", effect, message: `other properties are now ${now}`, spots }]);
  }

  #property([before, after]: Pair<Field>, spelling: Spelling): void {
    const old = this.#old;
    const { name, property } = after ?? before;
    const step = /^[\w$-]+$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
    const saysSomething = (type: Type): boolean => !hasOnly(type, DESCRIPTIVE_FIELDS) || type.kind !== "any";
    if (before && after) this.#descend(step, before.types, after.types, spelling);
    else if (after && !isClosed(old) && othersOf(old).some(saysSomething))
      this.#descend(step, othersOf(old), after.types, spelling);

    const where: Where = (side) => spotsAt(side, either(side, before, after)?.property);
    const listed = (side: Side): Spot[] =>
      either(side, old, this.#next).parts.map((node) => ({ side, node, keys: ["required"], item: name }));
    const demand: Where = (side) => [...listed(side), ...where(side), ...listed("old")];
    const absent = property ? undefined : { required: false };
    const [finding] = compareMembers({ noun: "property", where, demand }, before ?? absent, after ?? absent);
    if (!finding) return;
    if (before) return this.#add(step, [finding]);
    // A closed object promised that there would be no such property.
    const effect = isClosed(old) ? combine([finding.effect, "wider"]) : finding.effect;
    const flag = hiddenBy(old, name);
    const message = `${finding.message}: it is no longer ${flag}`;
    this.#add(step, [
      flag ? { ...finding, id: "property-exposed", effect, message, risky: true } : { ...finding, effect },
    ]);
  }
}

function opaqueOf({ kind, parts }: Form): { keyword: string; type: Type }[] {
  const slots = [...ANY_KIND, ...(kind in OPAQUE ? OPAQUE[kind as keyof typeof OPAQUE] : [])];
  const maps = kind === "object" ? (["patternProperties", "dependentSchemas"] as const) : [];
  return parts.flatMap((part) => [
    ...slots.flatMap((keyword) => (part[keyword] ? { keyword, type: part[keyword] } : [])),
    ...maps.flatMap((slot) =>
      Object.entries(part[slot] ?? {}).map(([key, type]) => ({ keyword: `${slot} ${key}`, type })),
    ),
  ]);
}
