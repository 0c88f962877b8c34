import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import type { Fault } from "./faults.js";
import {
  compilePattern,
  isHidden,
  isWide,
  kindOf,
  longestOf,
  outcomesOf,
  partsOf,
  type SchemaObject,
  taggedIndex,
  type XmlHints,
} from "./schema-object.js";
import type { SchemaSet } from "./schema-set.js";

/** One branch of a union, as a shape that also has all that stands beside the union. */
export interface Branch {
  schema: Schema;
  shape: Shape;
  /** Whether a value that fits the union belongs to this branch. */
  selects(value: unknown): boolean;
}

/** What a list of schemas says together about a value, with references and `allOf` flattened. */
export class Shape {
  readonly set: SchemaSet;
  readonly sources: readonly Schema[];
  readonly parts: readonly SchemaObject[];
  /** The unions whose branch is already chosen, and the parts whose conditions are settled. */
  readonly #decided: ReadonlySet<object>;
  readonly #longest: number;
  readonly #children = new Map<string, Shape>();
  #validate: ((value: unknown) => boolean) | undefined;
  #isScalar: boolean | undefined;
  #branches: Branch[] | undefined;
  #tagged: (value: unknown) => number = () => -1;
  #kinds: ReadonlySet<string> | null | undefined;
  #names: ReadonlySet<string> | undefined;
  #patterns: [RegExp, Schema, SchemaObject][] | undefined;

  constructor(set: SchemaSet, sources: readonly Schema[], decided: ReadonlySet<object> = new Set()) {
    this.set = set;
    this.sources = sources;
    this.#decided = decided;
    this.parts = partsOf(sources, set.schemas);
    this.#longest = this.isHidden ? Number.POSITIVE_INFINITY : longestOf(this.parts);
  }

  accepts(value: unknown): boolean {
    if (this.#isTooLong(value)) return false;
    this.#validate ??= this.#compile();
    return this.set.memo.during(this.#validate, value);
  }

  /** Nothing for a valid value. */
  faults(value: unknown): Fault[] | undefined {
    try {
      if (this.accepts(value)) return undefined;
      return this.set.memo.during(() => {
        const faults: Fault[] = [];
        for (const source of this.sources) faults.push(...this.set.checker.explain(source, value));
        return faults;
      });
    } catch (error) {
      // A regular expression can run out of stack on a very long string.
      if (error instanceof RangeError) return [{ pointer: "", message: "is too complex to check" }];
      throw error;
    }
  }

  /** The branches of the first undecided union; none if there is no such union. */
  get branches(): readonly Branch[] {
    this.#branches ??= this.#findBranches();
    return this.#branches;
  }

  /** The index of the branch that a value's tag selects; -1 if there is no discriminator, or no such branch. */
  taggedBranch(value: unknown): number {
    return this.branches.length > 0 ? this.#tagged(value) : -1;
  }

  /** The same text for all shapes that say the same. */
  get key(): string {
    const numbers = (parts: Iterable<Schema | object>): number[] => [...parts].map((it) => this.set.numberOf(it));
    return `${numbers(this.sources).sort()}/${numbers(this.#decided).sort()}`;
  }

  /** The parts that have a condition which is not settled. */
  get conditional(): SchemaObject[] {
    return this.parts.filter((part) => !this.#decided.has(part) && outcomesOf(part).length > 0);
  }

  /** This shape once its conditions are settled, with these outcomes. */
  given(outcomes: readonly Schema[]): Shape {
    return this.set.combine([...this.sources, ...outcomes], new Set([...this.#decided, ...this.conditional]));
  }

  /** The JSON types that a value may have, or `null` for all. A number may be an integer, so it brings that along. */
  get kinds(): ReadonlySet<string> | null {
    if (this.#kinds === undefined) this.#kinds = this.#findKinds();
    return this.#kinds;
  }

  /** Whether the schemas name this JSON type, as opposed to saying nothing. */
  is(kind: string): boolean {
    return this.kinds?.has(kind) ?? false;
  }

  /** Whether text can only be one plain value: there is no list, object or branch to consider. */
  get isScalar(): boolean {
    this.#isScalar ??= !this.is("array") && !this.is("object") && this.branches.length === 0;
    return this.#isScalar;
  }

  /** The property names that any part or branch declares. */
  get names(): ReadonlySet<string> {
    this.#names ??= new Set(this.#everyPart().flatMap((part) => Object.keys(part.properties ?? {})));
    return this.#names;
  }

  /** Whether an object is meant to have properties beyond `names`. */
  get isOpen(): boolean {
    const extra = (part: SchemaObject): unknown => part.additionalProperties ?? part.patternProperties;
    return this.parts.some(extra) || (this.names.size === 0 && !this.parts.some((part) => extra(part) === false));
  }

  /** Whether it may be a string of any characters. */
  get isFreeText(): boolean {
    if (this.branches.length > 0) return this.branches.some(({ shape }) => shape.isFreeText);
    const narrows = (part: SchemaObject): unknown =>
      part.enum ?? part.const ?? part.pattern ?? (part.format && this.set.checker.formats.has(part.format));
    return (!this.kinds || this.is("string")) && !this.parts.some(narrows);
  }

  /** The names that every part together requires. */
  get required(): string[] {
    return this.parts.flatMap((part) => part.required ?? []);
  }

  get isHidden(): boolean {
    return this.parts.some(isHidden);
  }

  get isWide(): boolean {
    return this.parts.some(isWide);
  }

  get isFile(): boolean {
    return this.#everyPart().some((part) => part.file === true);
  }

  get xml(): XmlHints {
    return Object.assign({}, ...this.parts.map((part) => part.xml).reverse());
  }

  property(name: string): Shape {
    this.#patterns ??= this.parts.flatMap((part) =>
      Object.entries(part.patternProperties ?? {}).map(([pattern, schema]): [RegExp, Schema, SchemaObject] => [
        compilePattern(pattern),
        schema,
        part,
      ]),
    );
    const matches = this.#patterns.map(([pattern]) => pattern.test(name));
    // Undeclared names come from the wire, so they share entries.
    const key = this.names.has(name) ? `.${name}` : `?${matches.join()}`;
    return this.#child(key, (part) => {
      const declared = own(part.properties, name);
      const matched = (this.#patterns ?? []).flatMap(([, schema, owner], index) =>
        owner === part && matches[index] ? [schema] : [],
      );
      if (declared !== undefined) return [declared, ...matched];
      const other = part.additionalProperties ?? (this.names.has(name) ? undefined : part.unevaluatedProperties);
      return matched.length > 0 || other === undefined ? matched : [other];
    });
  }

  /** A property as the first branch that declares it has it: a guide to the layout before a branch is known. */
  anyProperty(name: string): Shape {
    const declares = this.parts.some((part) => own(part.properties, name) !== undefined);
    const branch = declares ? undefined : this.branches.find(({ shape }) => shape.names.has(name));
    return branch ? branch.shape.anyProperty(name) : this.property(name);
  }

  item(index: number): Shape {
    const position = this.parts.some(({ prefixItems = [] }) => index < prefixItems.length) ? index : -1;
    return this.#child(`[${position}`, ({ prefixItems, items }) => {
      const schema = prefixItems?.[position] ?? items;
      return schema === undefined ? [] : [schema];
    });
  }

  /** The items of the first branch that is an array. */
  get anyItem(): Shape {
    const branch = this.parts.some(({ items }) => items)
      ? undefined
      : this.branches.find(({ shape }) => shape.is("array"));
    return branch ? branch.shape.anyItem : this.item(0);
  }

  /** Several of this shape's branches at once. */
  merge(branches: readonly Shape[]): Shape {
    const decided = new Set(branches.flatMap((branch) => [...branch.#decided]));
    return this.set.combine(
      branches.flatMap((branch) => branch.sources),
      decided,
    );
  }

  #compile(): (value: unknown) => boolean {
    const all = this.sources.map((source) => this.set.checker.validator(source));
    return all.length === 1 && all[0] ? all[0] : (value) => all.every((validate) => validate(value));
  }

  /** One source may have the length that guards another's pattern. A character is at most two code units. */
  #isTooLong(value: unknown): boolean {
    const most = this.#longest;
    return typeof value === "string" && value.length > most && (value.length > 2 * most || [...value].length > most);
  }

  #child(key: string, schemasIn: (part: SchemaObject) => Schema[]): Shape {
    let child = this.#children.get(key);
    if (!child) {
      child = this.set.combine(this.parts.flatMap(schemasIn).map((schema) => this.set.unwrap(schema)));
      this.#children.set(key, child);
    }
    return child;
  }

  #everyPart(): SchemaObject[] {
    const parts = new Set(this.parts);
    for (const { oneOf = [], anyOf = [] } of parts) {
      for (const branch of [...oneOf, ...anyOf]) for (const part of this.set.shape(branch).parts) parts.add(part);
    }
    return [...parts];
  }

  #findBranches(): Branch[] {
    for (const part of this.parts) {
      const union = [part.oneOf, part.anyOf].find((list) => list && !this.#decided.has(list));
      if (!union) continue;
      const decided = new Set(this.#decided).add(union);
      const discriminator = union === part.oneOf ? part.discriminator : undefined;
      if (discriminator) this.#tagged = (value) => taggedIndex(discriminator, value);
      return union.map((schema, index) => ({
        schema,
        shape: this.set.combine([...this.sources, schema], decided),
        selects: (value) =>
          discriminator
            ? this.#tagged(value) === index
            : !this.#isTooLong(value) && this.set.shape(schema).accepts(value),
      }));
    }
    return [];
  }

  #findKinds(): ReadonlySet<string> | null {
    const lists = this.parts.flatMap((part) => {
      const unions = [part.oneOf, part.anyOf].filter((list) => list && !this.#decided.has(list));
      const options = unions.map((list = []) => list.map((branch) => this.set.shape(branch).kinds));
      return [
        part.type === undefined ? undefined : [part.type].flat(),
        (part.const === undefined ? part.enum : [part.const])?.map(kindOf),
        part.file ? ["file"] : undefined,
        ...options.map((kinds) => (kinds.includes(null) ? undefined : kinds.flatMap((set) => [...(set ?? [])]))),
      ].filter((list) => list !== undefined);
    });
    const [first, ...others] = lists.map((list) => (list.includes("number") ? [...list, "integer"] : list));
    if (first) return new Set(first.filter((kind) => others.every((list) => list.includes(kind))));
    // With no type at all, the keywords still say how to read text.
    if (this.parts.some((part) => part.properties)) return new Set(["object"]);
    return this.parts.some((part) => part.items) ? new Set(["array"]) : null;
  }
}
