import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import { type Kinds, kindsOf } from "../schema/kinds.js";
import { type Branch, branchesOf } from "../schema/modules/branches.js";
import type { SchemaNode } from "../schema/node.js";
import { patternOf, type SchemaObject, schemasOfProperty, type XmlHints } from "../schema/schema-object.js";

const shapes = new WeakMap<SchemaNode, Shape>();

/** Returns the shape of a node. */
export function shapeOf(node: SchemaNode): Shape {
  const shape = shapes.get(node) ?? new Shape(node);
  shapes.set(node, shape);
  return shape;
}

/** The structure that a schema describes. It guides the formats whose text has no types: parameters, forms and XML. */
export class Shape {
  readonly node: SchemaNode;
  readonly parts: readonly SchemaObject[];
  /** The JSON types that a value may have, or `null` for all. */
  readonly kinds: Kinds;
  readonly #children = new Map<string, Shape>();
  readonly #patterns: RegExp[];
  #branches: (Branch & { shape: Shape })[] | undefined;
  #names: ReadonlySet<string> | undefined;

  /** Use `shapeOf`, which caches. */
  constructor(node: SchemaNode) {
    this.node = node;
    this.parts = node.parts;
    this.kinds = kindsOf(node);
    this.#patterns = node.parts.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties).map(patternOf));
  }

  /** The branches of the first undecided union. There are none if there is no such union. */
  get branches(): readonly (Branch & { shape: Shape })[] {
    this.#branches ??= branchesOf(this.node).map((branch) => ({ ...branch, shape: shapeOf(branch.node) }));
    return this.#branches;
  }

  /** Whether the schemas name this JSON type. It is false if they allow all types. */
  is(kind: string): boolean {
    return this.kinds?.includes(kind) ?? false;
  }

  /** Whether the schemas allow only some JSON types. */
  get isTyped(): boolean {
    return this.kinds !== null;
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

  /** Whether the value may be a string of any characters. */
  get isFreeText(): boolean {
    if (this.branches.length > 0) return this.branches.some(({ shape }) => shape.isFreeText);
    const { formats } = this.node.engine;
    const narrows = (part: SchemaObject): unknown =>
      part.enum ?? part.const ?? part.pattern ?? (part.format && formats?.has(part.format));
    return (!this.isTyped || this.is("string")) && !this.parts.some(narrows);
  }

  /** The names that any part requires. */
  get required(): string[] {
    return this.parts.flatMap((part) => part.required ?? []);
  }

  get isFile(): boolean {
    return this.#everyPart().some((part) => part.file === true);
  }

  get xml(): XmlHints {
    return Object.assign({}, ...this.parts.map((part) => part.xml).reverse());
  }

  property(name: string): Shape {
    const isDeclared = this.names.has(name);
    // Undeclared names come from the sender, so those that match the same patterns share an entry.
    const key = isDeclared ? `.${name}` : `?${this.#patterns.map((pattern) => pattern.test(name))}`;
    return this.#child(key, (part) => {
      const named = schemasOfProperty(part, name);
      return named.length > 0
        ? named
        : (part.additionalProperties ?? (isDeclared ? [] : (part.unevaluatedProperties ?? [])));
    });
  }

  /** A property as the first branch that declares it has it. This is a guide to the layout before the branch is known. */
  anyProperty(name: string): Shape {
    const declares = this.parts.some((part) => own(part.properties, name) !== undefined);
    const branch = declares ? undefined : this.branches.find(({ shape }) => shape.names.has(name));
    return branch ? branch.shape.anyProperty(name) : this.property(name);
  }

  item(index: number): Shape {
    const position = this.parts.some(({ prefixItems = [] }) => index < prefixItems.length) ? index : -1;
    return this.#child(`[${position}`, ({ prefixItems, items }) => prefixItems?.[position] ?? items ?? []);
  }

  /** The items of the first branch that is a list. */
  get anyItem(): Shape {
    const branch = this.parts.some(({ items }) => items)
      ? undefined
      : this.branches.find(({ shape }) => shape.is("array"));
    return branch ? branch.shape.anyItem : this.item(0);
  }

  #child(key: string, schemasIn: (part: SchemaObject) => Schema | Schema[]): Shape {
    const { engine } = this.node;
    let child = this.#children.get(key);
    if (!child) {
      child = shapeOf(engine.combine(this.parts.flatMap<Schema>(schemasIn).map((schema) => engine.resolve(schema))));
      this.#children.set(key, child);
    }
    return child;
  }

  #everyPart(): SchemaObject[] {
    const parts = new Set(this.parts);
    for (const { oneOf = [], anyOf = [] } of parts) {
      for (const branch of [...oneOf, ...anyOf])
        for (const part of this.node.engine.node(branch).parts) parts.add(part);
    }
    return [...parts];
  }
}
