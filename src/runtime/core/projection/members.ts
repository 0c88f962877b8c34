import type { Schema } from "../descriptors.js";
import {
  admitsNothing,
  bannedBy,
  childrenOf,
  partsOf,
  patternOf,
  possibleParts,
  type SchemaObject,
  schemasOfProperty,
} from "../values/schema-object.js";
import { hides, isSecret, listsProperties, type View, type Way } from "./view.js";

/** Stands for a branch that is free-form, in all that is below it. */
const FREE: Schema = {};

/** The schemas that one part has for a member: those that single it out, else that of all the rest. */
type Lookup = (part: SchemaObject) => { named: Schema[]; rest: Schema | undefined };

/** Says which properties and items of a value travel, once no branch or condition is left to decide. */
export class Members {
  /** The names that the schemas spell out. All others that match the same patterns are treated alike. */
  readonly names: ReadonlySet<string>;
  /** How many items have a schema for their position. */
  readonly positions: number;
  readonly #view: View;
  readonly #way: Way;
  readonly #others: SchemaObject[];
  readonly #hiding: SchemaObject[];
  readonly #closing: SchemaObject[];
  readonly #patterns: RegExp[];
  readonly #nameRules: Schema[];
  readonly #mentioned: ReadonlySet<string>;

  constructor(view: View, way: Way) {
    const { parts, set } = view.shape;
    this.#view = view;
    this.#way = way;
    this.#others = possibleParts(view.others, set.schemas);
    this.#hiding = possibleParts(view.hiding, set.schemas);
    this.#closing = partsOf(view.closing, set.schemas);
    const tested = parts.flatMap((part) => (part.if === undefined ? [] : possibleParts([part.if], set.schemas)));
    this.#mentioned = new Set([...parts.flatMap(mentionedBy), ...tested.flatMap(declaredBy)]);
    const all = [...parts, ...this.#others, ...this.#hiding, ...this.#closing];
    this.names = new Set([...this.#mentioned, ...all.flatMap(declaredBy), ...all.flatMap(bannedBy)]);
    this.positions = Math.max(0, ...all.map(({ prefixItems = [] }) => prefixItems.length));
    this.#patterns = all.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties)).map(patternOf);
    this.#nameRules = way.sends ? parts.map((part) => part.propertyNames).filter((rule) => rule !== undefined) : [];
  }

  /** The same text for all names outside `names` that are treated alike. */
  classOf(name: string): string {
    let text = "";
    for (const pattern of this.#patterns) text += Number(pattern.test(name));
    for (const rule of this.#nameRules) text += Number(this.#view.shape.set.shape(rule).accepts(name));
    return text;
  }

  /** Nothing for a property that is left out. */
  property(name: string): View | undefined {
    const { parts, set } = this.#view.shape;
    const lookup: Lookup = (part) => ({ named: schemasOfProperty(part, name), rest: part.additionalProperties });
    const bans = (part: SchemaObject): boolean =>
      bannedBy(part).includes(name) ||
      (this.#way.sends && part.propertyNames !== undefined && !set.shape(part.propertyNames).accepts(name));
    const isDropped = this.#way.drops && parts.some(listsProperties);
    return this.#member(lookup, "unevaluatedProperties", bans, this.#mentioned.has(name), isDropped);
  }

  item(index: number): View | undefined {
    const lookup: Lookup = ({ prefixItems = [], items, contains }) => ({
      named: [prefixItems[index] ?? (items === false ? [] : (items ?? []))].flat(),
      rest: items ?? (contains === undefined ? undefined : true),
    });
    return this.#member(lookup, "unevaluatedItems", () => false, false, false);
  }

  #member(
    lookup: Lookup,
    unevaluated: "unevaluatedProperties" | "unevaluatedItems",
    bans: (part: SchemaObject) => boolean,
    isMentioned: boolean,
    dropsUndeclared: boolean,
  ): View | undefined {
    const { shape, firm } = this.#view;
    const { set } = shape;
    const schemasIn = (parts: readonly SchemaObject[], isEvaluated = false): Schema[] => {
      const direct = parts
        .map(lookup)
        .flatMap(({ named, rest }) => (named.length > 0 || rest === undefined ? named : [rest]));
      const all =
        direct.length > 0 || isEvaluated
          ? direct
          : parts.map((part) => part[unevaluated]).filter((it) => it !== undefined);
      return all.map((schema) => set.unwrap(schema));
    };
    const isNever = (schema: Schema): boolean => set.shape(schema).parts.some(admitsNothing);
    // One branch's property must not count as evaluated in another.
    const eachIn = (parts: readonly SchemaObject[]): Schema[] => parts.flatMap((part) => schemasIn([part]));
    const applying = schemasIn(shape.parts, isMentioned && shape.parts.some((part) => part.if !== undefined));
    const admitting = applying.filter((schema) => !isNever(schema));
    const [others, hiding, closing] = [eachIn(this.#others), eachIn(this.#hiding), schemasIn(this.#closing)];
    if (firm && !this.#way.drops && shape.sources.some((it) => !firm.includes(it) && isFreeForm(it, set.schemas)))
      admitting.push(FREE);
    const isDeclared = isMentioned || admitting.length > 0;
    const isNamed = isMentioned || shape.parts.some((part) => lookup(part).named.some((schema) => !isNever(schema)));

    const isHidden =
      partsOf([...admitting, ...hiding], set.schemas).some(hides) ||
      (!isNamed && possibleParts(others, set.schemas).some(isSecret));
    const firmParts = partsOf(firm ?? [], set.schemas);
    const firmer = schemasIn(firmParts, true);
    const isForbidden =
      firm && admitting.length > 0
        ? firmParts.some(bans) || firmer.some(isNever)
        : shape.parts.some(bans) || applying.some(isNever);
    const isClosed = closing.some(isNever) && shape.parts.some(listsProperties);
    if (isHidden || (isForbidden && (this.#way.sends || this.#way.drops))) return undefined;
    if (!isDeclared && (dropsUndeclared || isClosed)) return undefined;
    return {
      shape: set.combine(admitting),
      firm: firm && firmer,
      others,
      hiding,
      closing: closing.filter((it) => !isNever(it)),
    };
  }
}

/** Whether a schema admits any object or any list, whatever is in it. */
function isFreeForm(schema: Schema, schemas: Readonly<Record<string, Schema>>): boolean {
  const parts = partsOf([schema], schemas);
  const asksOfParts = (part: SchemaObject): boolean => childrenOf(part as Schema).length > (part.allOf?.length ?? 0);
  return !parts.some(asksOfParts) && (parts.some(({ type }) => type) || !parts.some(({ required }) => required));
}

/** Names that a part asks for, though it may have no schema for them. */
function mentionedBy({ required = [], dependentRequired, dependentSchemas, discriminator }: SchemaObject): string[] {
  const dependent = Object.entries(dependentRequired ?? {}).flat(2);
  return [...required, ...dependent, ...Object.keys(dependentSchemas ?? {}), discriminator?.propertyName ?? []].flat();
}

function declaredBy(part: SchemaObject): string[] {
  return [...Object.keys(part.properties ?? {}), ...mentionedBy(part)];
}
