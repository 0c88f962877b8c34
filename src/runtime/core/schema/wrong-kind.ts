import { isRecord } from "../records.js";
import { InvalidValue } from "./errors.js";
import { allOfKinds, anyOfKinds, type Kinds, statedKindsOf } from "./kinds.js";
import { hasMembers } from "./plain-values.js";
import { listsProperties, possibleParts, type SchemaObject } from "./schema-object.js";
import type { View } from "./view.js";

/**
 * A schema can only filter a value of the kind that it describes: an object, a list or a scalar. This keeps a value of
 * another kind from being sent unfiltered, also when nothing is validated.
 */
export class KindGuard {
  readonly allowsList: boolean;
  /** Whether a scalar could be a secret that an object or a list in its place would have had removed. */
  readonly refusesScalars: boolean;
  readonly #allowsObject: boolean;
  /** An object may have properties of any name, even under `"drop"`. */
  readonly #isMap: boolean;
  /** It is `null` if the schemas state no type. A value of any kind is then valid, and is no error. */
  readonly #stated: Kinds;

  /** `filters` says whether the schemas leave something out of a value, at any depth. */
  constructor({ node, alternatives }: View, filters: boolean) {
    const { engine, sources } = node;
    const siblingSchemas = alternatives?.siblingSchemas ?? sources;
    const branches = sources.filter((source) => !siblingSchemas.includes(source));
    const ofBranches = anyOfKinds(branches.map((branch) => statedKindsOf(engine.node(branch))));
    const stated = allOfKinds([statedKindsOf(engine.combine(siblingSchemas)), ofBranches]);
    const kinds = stated ?? (filters ? kindsImpliedBy(node.parts) : null);
    const parts = possibleParts(sources, engine.schemas);
    this.#stated = stated;
    this.#allowsObject = kinds?.includes("object") ?? true;
    this.#isMap = parts.some((part) => part.additionalProperties || part.patternProperties);
    const isFreeForm = this.#allowsObject && !this.#isMap && !filters && !parts.some(listsProperties);
    this.allowsList = isFreeForm || (kinds?.includes("array") ?? true);
    this.refusesScalars = filters && stated?.every((name) => ["array", "object", "null"].includes(name)) === true;
  }

  isWrongKind(value: object): boolean {
    return !(Array.isArray(value) ? this.allowsList : this.#allowsObject);
  }

  /**
   * Whether it is safe to filter a row by these schemas, as under `"drop"`. The row is an item of a list that stands in
   * place of one value, or an object that stands in place of a list.
   */
  canFilter(row: unknown): boolean {
    return hasMembers(row) ? isRecord(row) && this.#allowsObject && !this.#isMap : !this.#mayBeSecret(row);
  }

  /** Refuses JSON text in place of an object or a list that would have been filtered. Other scalars, such as ids, pass. */
  checkScalar(value: unknown): unknown {
    if (this.refusesScalars && typeof value === "string" && /^\s*[[{]/.test(value)) this.refuse();
    return value;
  }

  /** Refuses a scalar in a map of rows, because the map may really be one row, and the scalar its password. */
  checkMapValue(value: unknown): unknown {
    if (!hasMembers(value) && this.#mayBeSecret(value)) this.refuse();
    return value;
  }

  /** Throws the error for a value of the wrong kind, unless the schemas state no type. */
  refuse(): undefined {
    const stated = this.#stated;
    if (!stated) return;
    const shown = stated.filter((name) => name !== "integer" || !stated.includes("number"));
    throw new InvalidValue(shown.length > 0 ? `must be ${shown.join(" or ")}` : "is not allowed");
  }

  #mayBeSecret(scalar: unknown): boolean {
    return this.refusesScalars && scalar !== null && scalar !== undefined;
  }
}

/** The kinds that the keywords of a schema without `type` describe. */
function kindsImpliedBy(parts: readonly SchemaObject[]): Kinds {
  const names = [];
  if (parts.some((part) => part.properties ?? part.additionalProperties ?? part.patternProperties))
    names.push("object");
  if (parts.some((part) => part.items ?? part.prefixItems)) names.push("array");
  return names.length === 0 ? null : names;
}
