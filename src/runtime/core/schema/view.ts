import type { Schema } from "../descriptors.js";
import type { SchemaNode } from "./node.js";
import type { SchemaObject } from "./schema-object.js";

/** All that decides how a value is converted. */
export interface View {
  /** The schemas that apply to the value. */
  node: SchemaNode;
  /** Present below a union or a condition. */
  alternatives?: Alternatives | undefined;
}

/** The branches and conditional schemas that a value did not take. They can still keep a part of it from being sent. */
export interface Alternatives {
  /** The same text for all alternatives that have the same effect. */
  readonly key: string;
  /** Every part of the alternatives that can leave something out. */
  readonly parts: readonly SchemaObject[];
  /**
   * Present if the node combines several branches that the value matches. One of those branches cannot forbid what another
   * allows. These are the schemas outside the union, which still can.
   */
  readonly siblingSchemas: readonly Schema[] | undefined;
  /** Returns their effect on one property or item of a value of `node`. */
  effectOn(member: Member, node: SchemaNode, drops: boolean): MemberEffect;
}

/** One property or item of a value. */
export interface Member {
  /** Returns the schemas that some parts have for the member. Unless it `isEvaluated`, `unevaluated…` counts too. */
  schemasIn(parts: readonly SchemaObject[], isEvaluated?: boolean): Schema[];
  /** Whether some parts forbid the member by its name, or with one of these schemas for it. */
  isForbiddenBy(parts: readonly SchemaObject[], schemas: readonly Schema[]): boolean;
  /** Whether the value's own schemas have the member's name or position. */
  isNamed: boolean;
}

/** What the alternatives change for one member. */
export interface MemberEffect {
  /** The member is left out. */
  isHidden: boolean;
  /** The member is left out unless it is declared. */
  isClosed: boolean;
  /** If present, this decides whether a declared member is forbidden. */
  isForbidden: boolean | undefined;
  /** Further schemas that allow the member. */
  allowing: readonly Schema[];
  /** The alternatives for the member's value. */
  alternatives: Alternatives;
}
