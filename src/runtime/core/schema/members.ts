import type { Schema } from "../descriptors.js";
import {
  forbiddenNames,
  hidesValue,
  listsProperties,
  patternOf,
  possibleParts,
  type SchemaObject,
  schemasOfProperty,
} from "./schema-object.js";
import type { Mode } from "./step.js";
import type { Member, View } from "./view.js";

/** Decides which properties and items of a value travel, once no union or condition is left to decide. */
export class Members {
  /** The property names that occur in the schemas. */
  readonly names: ReadonlySet<string>;
  /** How many items have a schema for their position. */
  readonly positions: number;
  readonly #view: View;
  readonly #mode: Mode;
  readonly #patterns: RegExp[];
  /** The names that a keyword such as `required` or `if` has. That declares them even without a schema. */
  readonly #mentioned: string[];

  constructor(view: View, mode: Mode) {
    const { parts, engine } = view.node;
    const conditions = parts.flatMap((part) => possibleParts([part.if ?? true], engine.schemas));
    const all = parts.concat(view.alternatives?.parts ?? []);
    this.#view = view;
    this.#mode = mode;
    this.#mentioned = [...parts.flatMap(mentionedBy), ...conditions.flatMap(declaredBy)];
    this.#patterns = all.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties)).map(patternOf);
    this.names = new Set([...this.#mentioned, ...all.flatMap(declaredBy), ...all.flatMap(forbiddenNames)]);
    this.positions = Math.max(0, ...all.map(({ prefixItems = [] }) => prefixItems.length));
  }

  /** Returns a key that is equal for all names outside `names` that are treated alike. */
  classOf(name: string): string {
    let key = "";
    for (const pattern of this.#patterns) key += Number(pattern.test(name));
    for (const part of this.#view.node.parts) key += Number(this.#rejectsName(part, name));
    return key;
  }

  /** Returns the view of a property's value, or `undefined` if the property is left out. */
  property(name: string): View | undefined {
    return this.#viewOf(
      (part) => schemasOfProperty(part, name),
      (part) => part.additionalProperties,
      name,
    );
  }

  /** Returns the view of an item, or `undefined` if the item is left out. */
  item(index: number): View | undefined {
    return this.#viewOf(
      ({ prefixItems, items }) => [prefixItems?.[index] ?? (items || [])].flat(),
      ({ items, contains }) => items ?? (contains === undefined ? undefined : true),
    );
  }

  #rejectsName({ propertyNames }: SchemaObject, name: string): boolean {
    return propertyNames !== undefined && this.#mode.encodes && !this.#view.node.engine.node(propertyNames).check(name);
  }

  /**
   * `named` returns the schemas that a part has for this very member, and `rest` the one that it has for all other members.
   * An item has no `name`.
   */
  #viewOf(
    named: (part: SchemaObject) => Schema[],
    rest: (part: SchemaObject) => Schema | undefined,
    name?: string,
  ): View | undefined {
    const { node, alternatives } = this.#view;
    const { engine, parts } = node;
    const { encodes, drops } = this.#mode;
    const isProperty = name !== undefined;
    const isMentioned = isProperty && this.#mentioned.includes(name);
    const allowsSome = (schema: Schema): boolean => !engine.node(schema).allowsNothing;
    const member: Member = {
      schemasIn(holders, isEvaluated) {
        const direct = holders.flatMap<Schema>((part) => (named(part).length > 0 ? named(part) : (rest(part) ?? [])));
        const unevaluated = isProperty ? "unevaluatedProperties" : "unevaluatedItems";
        const all = direct.length > 0 || isEvaluated ? direct : holders.flatMap<Schema>((it) => it[unevaluated] ?? []);
        return all.map((schema) => engine.resolve(schema));
      },
      isForbiddenBy: (holders, schemas) =>
        !schemas.every(allowsSome) ||
        (isProperty && holders.some((part) => forbiddenNames(part).includes(name) || this.#rejectsName(part, name))),
      isNamed: isMentioned || parts.some((part) => named(part).some(allowsSome)),
    };
    const effect = alternatives?.effectOn(member, node, drops);
    const applying = member.schemasIn(parts, isMentioned && parts.some((part) => part.if !== undefined));
    const allowing = applying.filter(allowsSome).concat(effect?.allowing ?? []);
    const result = engine.combine(allowing);
    if (effect?.isHidden || result.parts.some(hidesValue)) return undefined;

    const isForbidden =
      (allowing.length > 0 ? effect?.isForbidden : undefined) ?? member.isForbiddenBy(parts, applying);
    if (isForbidden && (encodes || drops)) return undefined;

    const isDeclared = isMentioned || allowing.length > 0;
    if (!isDeclared && (effect?.isClosed || (drops && isProperty && parts.some(listsProperties)))) return undefined;
    return { node: result, alternatives: effect?.alternatives };
  }
}

/** The names that a part depends on, though it may have no schema for them. */
function mentionedBy({ required = [], dependentRequired, dependentSchemas, discriminator }: SchemaObject): string[] {
  const dependent = Object.entries(dependentRequired ?? {}).flat(2);
  return [...required, ...dependent, ...Object.keys(dependentSchemas ?? {}), discriminator?.propertyName ?? []].flat();
}

function declaredBy(part: SchemaObject): string[] {
  return [...Object.keys(part.properties ?? {}), ...mentionedBy(part)];
}
