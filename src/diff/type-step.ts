import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../hir/json.js";
import type { Type } from "../hir/model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, refTo } from "../hir/type-table.js";
import { referencesOf } from "../hir/walk.js";
import { compareConstraints } from "./constraints.js";
import { changed, combine, compareDeprecation, compareMembers, type Effect, type Finding } from "./finding.js";
import { type Form, type Forms, isInteger, isUntyped, type Kind } from "./forms.js";
import { countRivals, fieldsOf, isClosed, othersOf } from "./objects.js";
import { pairUp } from "./pairing.js";

/** Why what happens further in cannot be taken at face value. */
export type Doubt = "overlap" | "opaque";

/** Types inside the value that are still to compare. `path` leads there: `.name`, `[]` or `<Cat>`. */
export interface Inner {
  path: string;
  old: readonly Type[];
  next: readonly Type[];
  doubt?: Doubt;
}

export interface PlacedFinding extends Finding {
  path: string;
  doubt?: Doubt;
}

interface Position {
  path: string;
  doubt?: Doubt;
}

const ANY_KIND = ["not", "if", "then", "else"] as const;
/** Keywords with schemas whose bearing on the whole is not worked out. */
const OPAQUE = {
  string: ["contentSchema"],
  array: ["contains", "unevaluatedItems"],
  object: ["propertyNames", "unevaluatedProperties"],
} as const;

/** Compares one level of two types, and lists what lies inside them. */
export class TypeStep {
  readonly findings: PlacedFinding[] = [];
  readonly inner: Inner[] = [];
  readonly #old: Forms;
  readonly #next: Forms;

  constructor(sides: readonly [old: Forms, next: Forms], old: readonly Type[], next: readonly Type[]) {
    [this.#old, this.#next] = sides;
    const [before, after] = [this.#old.of(old), this.#next.of(next)];
    if (before && after) this.#forms(before, after);
    else this.#asWritten(old, next);
    const field = <K extends keyof Type>(key: K): [Type[K], Type[K]] => {
      const of = ({ table }: Forms, types: readonly Type[]): Type[K] =>
        types.map((type) => table.field(type, key)).find((value) => value !== undefined) as Type[K];
      return [of(this.#old, old), of(this.#next, next)];
    };
    this.#add({ path: "" }, [
      // Whoever leaves the value out gets something else than before.
      ...changed("the default", ...field("default"), "narrower"),
      ...compareDeprecation(...field("deprecated")),
      ...changed("the XML layout", ...field("xml"), "other").map((finding) => ({ ...finding, xml: true as const })),
    ]);
  }

  #add(at: Position, findings: readonly Finding[]): void {
    for (const finding of findings) this.findings.push({ ...finding, ...at });
  }

  #descend(at: Position, step: string, old: readonly Type[], next: readonly Type[], doubt = at.doubt): void {
    if (old.length + next.length > 0) this.inner.push({ path: at.path + step, old, next, doubt });
  }

  #asWritten(old: readonly Type[], next: readonly Type[]): void {
    if (!isDeepStrictEqual(old, next))
      return this.#add({ path: "" }, [
        { effect: "other", message: "it changed, and has too many variants to compare" },
      ]);
    for (const name of new Set(old.flatMap(referencesOf))) {
      const declared = ({ table }: Forms): Type[] => [table.get(name) ?? refTo(name)];
      this.#descend({ path: "" }, "", declared(this.#old), declared(this.#next), "opaque");
    }
  }

  #forms(old: readonly Form[], next: readonly Form[]): void {
    const [before, after] = [groupBy(old, ({ kind }) => kind), groupBy(next, ({ kind }) => kind)];
    const lacks = (one: typeof before, other: typeof before): boolean =>
      [...other.keys()].some((kind) => !one.has(kind));
    const effects: Effect[] = [
      lacks(after, before) ? "narrower" : "neutral",
      lacks(before, after) ? "wider" : "neutral",
    ];
    if (combine(effects) !== "neutral") {
      const message = `the type changed from ${describe(old)} to ${describe(next)}`;
      this.#add({ path: "" }, [{ effect: combine(effects), message }]);
    }
    // All that a type says follows from its having become one, or none.
    const isBlank = (forms: readonly Form[]): boolean =>
      isUntyped(forms) && forms.every(({ parts }) => parts.every((part) => hasOnly(part, DESCRIPTIVE_FIELDS)));
    if (combine(effects) !== "neutral" && (isBlank(old) || isBlank(next))) return;
    for (const [kind, variants] of before) this.#variants(variants, after.get(kind) ?? []);
  }

  #variants(old: readonly Form[], next: readonly Form[]): void {
    const [first, second] = [old[0], next[0]];
    if (!first || !second) return;
    if (old.length + next.length === 2) return this.#form({ path: "" }, first, second);
    const names = (form: Form): string =>
      fieldsOf(form)
        .map(({ name }) => name)
        .sort()
        .join();
    const unnamed = ({ name, tag }: Form): string | undefined => ((name ?? tag) === undefined ? "" : undefined);
    const pairs = pairUp(
      old,
      next,
      ({ tag }) => tag,
      fingerprint,
      ({ name }) => name,
      names,
      unnamed,
    );
    for (const [before, after] of pairs) {
      const { name, tag, kind } = after ?? before;
      const path = `<${name ?? tag ?? `${kind} ${(after ? next.indexOf(after) : old.indexOf(before)) + 1}`}>`;
      const had = before ? countRivals(before, old, this.#old) : 0;
      const has = after ? countRivals(after, next, this.#next) : 0;
      const at: Position = { path, doubt: had + has > 0 ? "overlap" : undefined };
      if (!after) this.#add(at, [{ effect: "narrower", message: "the variant was removed" }]);
      else if (!before) this.#add(at, [{ effect: "wider", message: "the variant was added" }]);
      else this.#form(at, before, after);
      if (!before || !after || had === has) continue;
      const message = `a value that fits several variants is now ${has > had ? "refused" : "allowed"}`;
      this.#add({ path: "" }, [{ effect: has > had ? "narrower" : "wider", message }]);
    }
  }

  #form(at: Position, old: Form, next: Form): void {
    this.#add(at, compareConstraints(old, next));
    if (old.kind === "object") this.#object(at, old, next);
    if (old.kind === "array") this.#array(at, old, next);
    for (const [before, after] of pairUp(opaqueOf(old), opaqueOf(next), ({ keyword }) => keyword)) {
      const { keyword } = after ?? before;
      if (before && after) this.#descend(at, `(${keyword})`, [before.type], [after.type], "opaque");
      else {
        // A pattern also takes names away from `additionalProperties`.
        const effect = keyword.startsWith("patternProperties") ? "other" : after ? "narrower" : "wider";
        this.#add(at, [{ effect, message: `${keyword} was ${after ? "added" : "removed"}` }]);
      }
    }
  }

  #array(at: Position, old: Form, next: Form): void {
    const itemAt = ({ parts }: Form, index: number): Type[] =>
      parts.flatMap((part) => part.prefixItems?.[index] ?? part.items ?? []);
    const length = Math.max(0, ...[...old.parts, ...next.parts].map((part) => part.prefixItems?.length ?? 0));
    for (let index = 0; index <= length; index++)
      this.#descend(at, index < length ? `[${index}]` : "[]", itemAt(old, index), itemAt(next, index));
  }

  #object(at: Position, old: Form, next: Form): void {
    for (const [before, after] of pairUp(fieldsOf(old), fieldsOf(next), ({ name }) => name)) {
      const { name, declared } = after ?? before;
      const step = /^[\w$-]+$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
      const here = { ...at, path: at.path + step };
      if (before && after) this.#descend(at, step, before.types, after.types);
      else if (
        after &&
        !isClosed(old) &&
        othersOf(old).some((type) => !hasOnly(type, DESCRIPTIVE_FIELDS) || type.kind !== "any")
      )
        this.#descend(at, step, othersOf(old), after.types);
      const absent = declared ? undefined : { required: false };
      const findings = compareMembers("property", before ?? absent, after ?? absent);
      // A closed object promised that there would be no such property.
      const wasRefused = !before && isClosed(old);
      this.#add(
        here,
        findings.map((it) => (wasRefused ? { ...it, effect: combine([it.effect, "wider"]) } : it)),
      );
    }
    const refuses = (form: Form): boolean => othersOf(form).some(({ kind }) => kind === "never");
    if (refuses(old) === refuses(next)) this.#descend(at, ".*", othersOf(old), othersOf(next));
    else if (refuses(next)) this.#add(at, [{ effect: "narrower", message: "other properties are now refused" }]);
    else this.#add(at, [{ effect: "wider", message: "other properties are now allowed" }]);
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

function describe(forms: readonly Form[]): string {
  if (isUntyped(forms)) return "any";
  const nameOf = (form: Form): Kind | "integer" => (isInteger(form) ? "integer" : form.kind);
  return [...new Set(forms.map(nameOf))].join(" or ") || "nothing";
}

const UNPRINTED = new Set<string>([...DESCRIPTIVE_FIELDS, "oneOf", "anyOf", "allOf"]);

/** Equal for variants that are written alike, their descriptions aside. */
function fingerprint({ parts }: Form): string {
  const texts = parts.map((part) => JSON.stringify(part, (key, value) => (UNPRINTED.has(key) ? undefined : value)));
  return texts.filter((text) => text !== '{"kind":"any"}').join();
}
