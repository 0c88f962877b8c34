import type { Schema } from "../descriptors.js";
import type { SchemaNode } from "./node.js";

/**
 * All that decides how a value is converted: the schemas that apply to it and, below a union or a condition, the schemas
 * of the alternatives that it did not take.
 */
export interface View {
  node: SchemaNode;
  /**
   * Present if the node combines several branches that the value matches. One of those branches cannot forbid what another
   * allows. These are the schemas outside the union, which still can.
   */
  siblingSchemas: readonly Schema[] | undefined;
  /** The other branches. What they mark `writeOnly` is left out, unless the node declares it. */
  otherBranches: readonly Schema[];
  /** The alternatives that the value may have been meant for. What they hide is always left out. */
  similarBranches: readonly Schema[];
  /** Closed branches whose types the value has. What they forbid is left out, unless the node declares it or is free-form. */
  closedBranches: readonly Schema[];
}

/** The view of a value that is not below a union or a condition. */
export function viewOf(node: SchemaNode): View {
  return { node, siblingSchemas: undefined, otherBranches: [], similarBranches: [], closedBranches: [] };
}
