import type { Schema } from "../../descriptors.js";
import { isRecord } from "../../records.js";
import type { SchemaNode } from "../node.js";
import { asListed, isHidden, type SchemaObject } from "../schema-object.js";
import { lowestMaxLength } from "./lengths.js";

type Discriminator = NonNullable<SchemaObject["discriminator"]>;

/** One branch of a union. */
export interface Branch {
  schema: Schema;
  /** The branch together with the schemas outside the union. */
  node: SchemaNode;
  /** Whether a value that is valid for the union belongs to this branch. */
  selects(value: unknown): boolean;
}

/** The index of the `oneOf` branch that a value's tag selects, or -1. */
export function taggedIndex({ propertyName, tags }: Discriminator, value: unknown): number {
  if (!isRecord(value)) return -1;
  const tag = asListed(value[propertyName]);
  const index = tags.findIndex((values) => values?.includes(tag));
  return index < 0 ? tags.indexOf(null) : index;
}

/** The discriminator of a node's first undecided union, if it has one. */
export function discriminatorOf({ parts, unions: [union] }: SchemaNode): Discriminator | undefined {
  return union && parts.find((part) => part.oneOf === union)?.discriminator;
}

/** The branches of a node's first undecided union. There are none if it has no such union. */
export function branchesOf(node: SchemaNode): Branch[] {
  const { engine, sources, decided, parts } = node;
  const [union = []] = node.unions;
  const discriminator = discriminatorOf(node);
  // A `maxLength` outside the union also protects the patterns in its branches.
  const maxLength = parts.some(isHidden) ? Number.POSITIVE_INFINITY : lowestMaxLength(parts);
  return union.map((schema, index) => {
    const alone = engine.node(Number.isFinite(maxLength) ? { maxLength, allOf: [schema] } : schema);
    return {
      schema,
      node: engine.combine([...sources, schema], [...decided, union]),
      selects: (value) => (discriminator ? taggedIndex(discriminator, value) === index : alone.check(value)),
    };
  });
}
