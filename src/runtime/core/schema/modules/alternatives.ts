import type { Schema } from "../../descriptors.js";
import type { SchemaEngine } from "../engine.js";
import type { SchemaNode } from "../node.js";
import {
  childrenOf,
  forbids,
  hidesValue,
  isSecret,
  listsProperties,
  partsOf,
  possibleParts,
  type SchemaObject,
} from "../schema-object.js";
import type { Alternatives, Member, MemberEffect } from "../view.js";

/** The schemas that a value did not take, by their effect on it. */
export interface NotTaken {
  /** What these mark `writeOnly` is left out, unless the value's own schemas name it. */
  other: readonly Schema[];
  /** The value may have been meant for these. What they hide is always left out. */
  similar: readonly Schema[];
  /** The value has the types of these. What they forbid is left out, unless its own schemas declare it or are free-form. */
  closed: readonly Schema[];
}

/** Stands for a free-form branch in everything below it. */
const FREE_FORM: Schema = {};

/** Returns the alternatives for a value that has made one more choice, after those of `outer`. */
export function addAlternatives(
  engine: SchemaEngine,
  outer: Alternatives | undefined,
  { other = [], similar = [], closed = [] }: Partial<NotTaken>,
  siblingSchemas?: readonly Schema[],
): Alternatives {
  const before = (outer as SchemasNotTaken | undefined)?.notTaken;
  const notTaken = {
    other: other.concat(before?.other ?? []),
    similar: similar.concat(before?.similar ?? []),
    closed: closed.concat(before?.closed ?? []),
  };
  return new SchemasNotTaken(engine, notTaken, outer?.siblingSchemas ?? siblingSchemas);
}

class SchemasNotTaken implements Alternatives {
  readonly key: string;
  readonly parts: readonly SchemaObject[];
  readonly siblingSchemas: readonly Schema[] | undefined;
  /** Only the schemas that have an effect, so that recursive schemas lead to few different keys. */
  readonly notTaken: NotTaken;
  readonly #parts: Record<keyof NotTaken, SchemaObject[]>;

  constructor(engine: SchemaEngine, given: NotTaken, siblingSchemas: readonly Schema[] | undefined) {
    const having = (schemas: readonly Schema[], test: (part: SchemaObject) => boolean): Schema[] =>
      [...new Set(schemas)].filter((schema) => engine.reaches(test, schema));
    const other = having(given.other, isSecret);
    const similar = having(given.similar, hidesValue);
    const closed = having(given.closed, forbids);
    this.notTaken = { other, similar, closed };
    this.siblingSchemas = siblingSchemas && [...new Set(siblingSchemas)];
    const lists = [other, similar, closed, this.siblingSchemas];
    this.key = lists.map((list) => (list ? engine.idsOf(list).sort() : "-")).join(" ");
    this.#parts = {
      other: possibleParts(other, engine.schemas),
      similar: possibleParts(similar, engine.schemas),
      closed: partsOf(closed, engine.schemas),
    };
    this.parts = Object.values(this.#parts).flat();
  }

  effectOn(member: Member, { engine, sources, parts }: SchemaNode, drops: boolean): MemberEffect {
    const { siblingSchemas } = this;
    // A property of one branch must not count as evaluated in another.
    const other = this.#parts.other.flatMap((part) => member.schemasIn([part]));
    const similar = this.#parts.similar.flatMap((part) => member.schemasIn([part]));
    const ofClosed = member.schemasIn(this.#parts.closed);
    const closed = ofClosed.filter((schema) => !engine.node(schema).allowsNothing);
    const siblingParts = partsOf(siblingSchemas ?? [], engine.schemas);
    const ofSiblings = siblingSchemas && member.schemasIn(siblingParts, true);
    const hasFreeBranch = sources.some((it) => siblingSchemas?.includes(it) === false && isFreeForm(engine.node(it)));
    return {
      isHidden:
        partsOf(similar, engine.schemas).some(hidesValue) ||
        (!member.isNamed && possibleParts(other, engine.schemas).some(isSecret)),
      isClosed: closed.length < ofClosed.length && parts.some(listsProperties),
      isForbidden: ofSiblings && member.isForbiddenBy(siblingParts, ofSiblings),
      allowing: hasFreeBranch && !drops ? [FREE_FORM] : [],
      alternatives: new SchemasNotTaken(engine, { other, similar, closed }, ofSiblings),
    };
  }
}

/** Whether a schema allows any object or any list, whatever is in it. */
function isFreeForm({ parts }: SchemaNode): boolean {
  const describesMembers = (part: SchemaObject): boolean => childrenOf(part).length > (part.allOf?.length ?? 0);
  return !parts.some(describesMembers) && (parts.some(({ type }) => type) || !parts.some(({ required }) => required));
}
