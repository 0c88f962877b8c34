import { compact, groupBy, nonEmpty, omit } from "../../hir/json.js";
import type { Type } from "../../hir/model.js";
import { ANY, orNull, TypeTable } from "../../hir/type-table.js";
import { forEachChild, isInPlace, mapChildren, reachable, referencesOf, type Slot } from "../../hir/walk.js";
import { withCopy } from "./includes.js";
import { copiedBy, type Derived, derivedName, HIDDEN, marked, WITHHELD } from "./marks.js";

/** `in` is towards the API, which takes no `readOnly` values; `out` is from it, and has no `writeOnly` ones. */
export type Direction = "in" | "out";

const FLAGS = { in: "readOnly", out: "writeOnly" } as const;
/** The slots whose types are those of a list's items or a map's values. */
const MEMBERS = new Set<Slot>([
  ...(["items", "prefixItems", "unevaluatedItems"] as const),
  ...(["additionalProperties", "patternProperties", "unevaluatedProperties"] as const),
]);
const NONE: ReadonlySet<string> = new Set();

/** Gives a type as it travels in one direction. Where the two differ, a declaration gets an `Input` twin. */
export class Directions {
  readonly #source: TypeTable;
  readonly #target: TypeTable;
  readonly #derived: Map<string, Derived>;
  readonly #differing: ReadonlySet<string>;
  readonly #pending: string[] = [];

  /** Rewrites `table` into the outgoing view. */
  constructor(table: TypeTable, derived: Map<string, Derived>) {
    this.#source = new TypeTable(table);
    this.#target = table;
    this.#derived = derived;
    this.#differing = this.#findDiffering();
    for (const name of this.#differing) table.set(name, this.#view(this.#source.get(name) ?? ANY, "out", NONE));
  }

  view(type: Type, direction: Direction): Type {
    const result = this.#view(type, direction, NONE);
    for (const origin of this.#pending) {
      this.#target.set(derivedName({ origin, role: "Input" }), this.#view(this.#source.get(origin) ?? ANY, "in", NONE));
    }
    this.#pending.length = 0;
    return result;
  }

  #findDiffering(): Set<string> {
    const hides = (type: Type): boolean => {
      let found = false;
      forEachChild(type, (child, slot) => {
        found ||=
          (slot === "properties"
            ? this.#isHidden(child, "in") || this.#isHidden(child, "out")
            : this.#isWithheld(child, slot, type)) || hides(child);
      });
      return found;
    };
    const roots = [...this.#source].filter(([, type]) => hides(type)).map(([name]) => name);
    if (roots.length === 0) return new Set();
    const edges = [...this.#source].flatMap(([user, type]) => referencesOf(type).map((used) => ({ user, used })));
    const users = groupBy(edges, ({ used }) => used);
    return reachable(roots, (name) => users.get(name)?.map(({ user }) => user) ?? []);
  }

  #isHidden(type: Type, direction: Direction): boolean {
    const stated = this.#source.field(type, FLAGS[direction]);
    if (stated !== undefined) return stated;
    const branches = (type.oneOf ?? type.anyOf)?.filter(({ kind }) => kind !== "null");
    return (
      branches !== undefined && branches.length > 0 && branches.every((branch) => this.#isHidden(branch, direction))
    );
  }

  /**
   * Whether a value that is no property is `writeOnly`. Many documents say `readOnly` of a whole schema and still send
   * lists of it, so that has no such effect.
   */
  #isWithheld(child: Type, slot: Slot, parent: Type): boolean {
    const isBranch = slot === "oneOf" || slot === "anyOf";
    return (
      (isBranch || MEMBERS.has(slot)) && this.#isHidden(child, "out") && !(isBranch && this.#isHidden(parent, "out"))
    );
  }

  /** The properties that any part of a type hides, or that all branches of one of its unions do. */
  #hiddenNames(type: Type, direction: Direction): string[] {
    return this.#source.parts(type).flatMap(({ properties = [], required, oneOf, anyOf }) => {
      const own = properties.filter((property) => this.#isHidden(property.type, direction)).map(({ name }) => name);
      const [first = [], ...others] = required
        ? (oneOf ?? anyOf ?? []).map((branch) => this.#hiddenNames(branch, direction))
        : [];
      return [...own, ...first.filter((name) => others.every((names) => names.includes(name)))];
    });
  }

  /** `outer` has the names that are hidden by the other types that the same value must fit. */
  #view(type: Type, direction: Direction, outer: ReadonlySet<string>): Type {
    const isCombined = (type.properties ?? type.required ?? type.allOf ?? type.oneOf ?? type.anyOf) !== undefined;
    const own = isCombined ? this.#hiddenNames(type, direction) : [];
    const hidden = own.length === 0 ? outer : new Set([...outer, ...own]);
    let withholds = false;
    let result = mapChildren(type, (child, slot) => {
      const view = this.#view(child, direction, isInPlace(slot) ? hidden : NONE);
      if (direction === "in" || !this.#isWithheld(child, slot, type)) return view;
      withholds ||= MEMBERS.has(slot);
      // In a tuple, `null` keeps the place.
      return marked(slot === "prefixItems" ? orNull(view) : view, WITHHELD);
    });
    // What is left out cannot be asked for.
    if (withholds) result = omit(result, ["minItems", "minProperties", "contains"]);
    if (type.ref !== undefined) result = this.#refer(result, type.ref, direction, hidden);
    // A base has its twin whether its heirs refer to it or copy it, so that no generated name depends on which.
    if (direction === "in") for (const base of copiedBy(type) ?? []) this.#twinOf(base);
    if (hidden.size === 0 || !(result.properties ?? result.required)) return result;
    const marker: Type = { kind: "any", primitive: HIDDEN, [FLAGS[direction]]: true };
    return compact({
      ...result,
      properties: result.properties?.map((property) =>
        hidden.has(property.name) ? { name: property.name, required: false, type: marker } : property,
      ),
      required: nonEmpty(result.required?.filter((name) => !hidden.has(name))),
    });
  }

  #refer(type: Type, name: string, direction: Direction, hidden: ReadonlySet<string>): Type {
    const target = this.#source.get(name) ?? ANY;
    if (hidden.size > 0) {
      const own = this.#hiddenNames(target, direction);
      const demanded = this.#source
        .parts(target)
        .flatMap(({ properties = [], required = [] }) => [...required, ...properties.map((p) => p.name)]);
      // The declaration has a property that only its neighbour hides, so here it needs a copy without it.
      if (demanded.some((key) => hidden.has(key) && !own.includes(key)))
        return withCopy(type, this.#view(target, direction, hidden));
    }
    const twin = direction === "in" ? this.#twinOf(name) : undefined;
    return twin === undefined ? type : { ...type, ref: twin };
  }

  /** The name of a declaration's incoming view, if that differs. */
  #twinOf(origin: string): string | undefined {
    if (!this.#differing.has(origin)) return undefined;
    const twin: Derived = { origin, role: "Input" };
    if (!this.#derived.has(derivedName(twin))) this.#pending.push(origin);
    this.#derived.set(derivedName(twin), twin);
    return derivedName(twin);
  }
}
