import type { Schema } from "../descriptors.js";
import {
  allowsNothing,
  childrenOf,
  forbiddenNames,
  hidesValue,
  isSecret,
  listsProperties,
  partsOf,
  patternOf,
  possibleParts,
  type SchemaObject,
  schemasOfProperty,
} from "./schema-object.js";
import type { Mode } from "./step.js";
import type { View } from "./view.js";

/** Stands for a free-form branch in everything below it. */
const FREE_FORM: Schema = {};

/** What `Members` needs to know about one property or item. */
interface Member {
  /** The schemas that a part has for this very member. */
  named(part: SchemaObject): Schema[];
  /** The schema that a part has for all members that it does not name. */
  rest(part: SchemaObject): Schema | undefined;
  /** The keyword for the members that no part has a schema for. */
  unevaluated: "unevaluatedProperties" | "unevaluatedItems";
  /** Whether a part forbids the member by its name. */
  isForbiddenBy(part: SchemaObject): boolean;
  /** A keyword such as `required` has the member's name, which declares it even without a schema. */
  isMentioned?: boolean;
  isDroppedIfUndeclared?: boolean;
}

/** Decides which properties and items of a value travel, once no union or condition is left to decide. */
export class Members {
  /** The property names that occur in the schemas. */
  readonly names: ReadonlySet<string>;
  /** How many items have a schema for their position. */
  readonly positions: number;
  readonly #view: View;
  readonly #mode: Mode;
  readonly #otherParts: SchemaObject[];
  readonly #similarParts: SchemaObject[];
  readonly #closedParts: SchemaObject[];
  readonly #patterns: RegExp[];
  readonly #mentioned: ReadonlySet<string>;

  constructor(view: View, mode: Mode) {
    const { parts, engine } = view.node;
    this.#view = view;
    this.#mode = mode;
    this.#otherParts = possibleParts(view.otherBranches, engine.schemas);
    this.#similarParts = possibleParts(view.similarBranches, engine.schemas);
    this.#closedParts = partsOf(view.closedBranches, engine.schemas);
    const conditions = parts.flatMap((part) => possibleParts([part.if ?? true], engine.schemas));
    this.#mentioned = new Set([...parts.flatMap(mentionedBy), ...conditions.flatMap(declaredBy)]);
    const all = [...parts, ...this.#otherParts, ...this.#similarParts, ...this.#closedParts];
    this.names = new Set([...this.#mentioned, ...all.flatMap(declaredBy), ...all.flatMap(forbiddenNames)]);
    this.positions = Math.max(0, ...all.map(({ prefixItems = [] }) => prefixItems.length));
    this.#patterns = all.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties)).map(patternOf);
  }

  /** Returns a key that is equal for all names outside `names` that are treated alike. */
  classOf(name: string): string {
    let key = "";
    for (const pattern of this.#patterns) key += Number(pattern.test(name));
    for (const part of this.#view.node.parts)
      if (part.propertyNames !== undefined) key += Number(this.#rejectsName(part, name));
    return key;
  }

  /** Returns the view of a property's value, or `undefined` if the property is left out. */
  property(name: string): View | undefined {
    return this.#viewOf({
      named: (part) => schemasOfProperty(part, name),
      rest: (part) => part.additionalProperties,
      unevaluated: "unevaluatedProperties",
      isForbiddenBy: (part) => forbiddenNames(part).includes(name) || this.#rejectsName(part, name),
      isMentioned: this.#mentioned.has(name),
      isDroppedIfUndeclared: this.#mode.drops && this.#view.node.parts.some(listsProperties),
    });
  }

  /** Returns the view of an item, or `undefined` if the item is left out. */
  item(index: number): View | undefined {
    return this.#viewOf({
      named: ({ prefixItems, items }) => [prefixItems?.[index] ?? (items || [])].flat(),
      rest: ({ items, contains }) => items ?? (contains === undefined ? undefined : true),
      unevaluated: "unevaluatedItems",
      isForbiddenBy: () => false,
    });
  }

  #rejectsName({ propertyNames = true }: SchemaObject, name: string): boolean {
    return this.#mode.encodes && !this.#view.node.engine.node(propertyNames).check(name);
  }

  #viewOf(member: Member): View | undefined {
    const { node, siblingSchemas } = this.#view;
    const { engine, parts } = node;
    const { encodes, drops } = this.#mode;
    const { isMentioned, isForbiddenBy } = member;
    const schemasIn = (holders: readonly SchemaObject[], isEvaluated?: boolean): Schema[] => {
      const direct = holders.flatMap<Schema>((part) => {
        const named = member.named(part);
        return named.length > 0 ? named : (member.rest(part) ?? []);
      });
      const all =
        direct.length > 0 || isEvaluated ? direct : holders.flatMap<Schema>((part) => part[member.unevaluated] ?? []);
      return all.map((schema) => engine.resolve(schema));
    };
    // A property of one branch must not count as evaluated in another.
    const schemasInEach = (holders: readonly SchemaObject[]): Schema[] => holders.flatMap((part) => schemasIn([part]));
    const allowsNone = (schema: Schema): boolean => engine.node(schema).parts.some(allowsNothing);
    const allowsSome = (schema: Schema): boolean => !allowsNone(schema);

    const applying = schemasIn(parts, isMentioned && parts.some((part) => part.if !== undefined));
    const allowing = applying.filter(allowsSome);
    const isFreeBranch = (schema: Schema): boolean =>
      !siblingSchemas?.includes(schema) && isFreeForm(engine.node(schema).parts);
    if (siblingSchemas && !drops && node.sources.some(isFreeBranch)) allowing.push(FREE_FORM);

    const otherBranches = schemasInEach(this.#otherParts);
    const similarBranches = schemasInEach(this.#similarParts);
    const isNamed = isMentioned || parts.some((part) => member.named(part).some(allowsSome));
    if (partsOf([...allowing, ...similarBranches], engine.schemas).some(hidesValue)) return undefined;
    if (!isNamed && possibleParts(otherBranches, engine.schemas).some(isSecret)) return undefined;

    const siblingParts = partsOf(siblingSchemas ?? [], engine.schemas);
    const ofSiblings = schemasIn(siblingParts, true);
    const isForbidden =
      siblingSchemas && allowing.length > 0
        ? siblingParts.some(isForbiddenBy) || ofSiblings.some(allowsNone)
        : parts.some(isForbiddenBy) || applying.some(allowsNone);
    if (isForbidden && (encodes || drops)) return undefined;

    const ofClosed = schemasIn(this.#closedParts);
    const isClosed = ofClosed.some(allowsNone) && parts.some(listsProperties);
    const isDeclared = isMentioned || allowing.length > 0;
    if (!isDeclared && (member.isDroppedIfUndeclared || isClosed)) return undefined;
    return {
      node: engine.combine(allowing),
      siblingSchemas: siblingSchemas && ofSiblings,
      otherBranches,
      similarBranches,
      closedBranches: ofClosed.filter(allowsSome),
    };
  }
}

/** Whether a schema with these parts allows any object or any list, whatever is in it. */
function isFreeForm(parts: readonly SchemaObject[]): boolean {
  const describesMembers = (part: SchemaObject): boolean => childrenOf(part).length > (part.allOf?.length ?? 0);
  return !parts.some(describesMembers) && (parts.some(({ type }) => type) || !parts.some(({ required }) => required));
}

/** The names that a part depends on, though it may have no schema for them. */
function mentionedBy({ required = [], dependentRequired, dependentSchemas, discriminator }: SchemaObject): string[] {
  const dependent = Object.entries(dependentRequired ?? {}).flat(2);
  return [...required, ...dependent, ...Object.keys(dependentSchemas ?? {}), discriminator?.propertyName ?? []].flat();
}

function declaredBy(part: SchemaObject): string[] {
  return [...Object.keys(part.properties ?? {}), ...mentionedBy(part)];
}
