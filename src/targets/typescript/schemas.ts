import { ownKeywords, toJsonSchema } from "../../hir/json-schema.js";
import type { JsonObject, Type } from "../../hir/model.js";
import { isUsablePattern } from "../../hir/patterns.js";
import type { TypeTable } from "../../hir/type-table.js";
import type { Schema } from "../../runtime/descriptors.js";
import { FILE, HIDDEN } from "../views/marks.js";

/** Writes the schemas that the runtime validates with, and remembers which declarations they need. */
export class RuntimeSchemas {
  readonly #table: TypeTable;
  readonly #nameOf: (declared: string) => string;
  readonly #needed = new Set<string>();

  constructor(table: TypeTable, nameOf: (declared: string) => string) {
    this.#table = table;
    this.#nameOf = nameOf;
  }

  of(type: Type): Schema {
    return toJsonSchema(type, this.#dialect);
  }

  /** All that the schemas written so far refer to, by name in alphabetical order. */
  referenced(): Record<string, Schema> {
    const entries: [string, Schema][] = [];
    for (const name of this.#needed)
      entries.push([this.#nameOf(name), this.of(this.#table.get(name) ?? { kind: "any" })]);
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  readonly #dialect = {
    documented: false,
    refer: (name: string): string => {
      this.#needed.add(name);
      return this.#nameOf(name);
    },
    extend: keepWhatIsChecked,
  };
}

function keepWhatIsChecked(schema: JsonObject, type: Type): void {
  if (type.primitive !== HIDDEN && (type.readOnly ?? type.writeOnly) !== undefined) {
    delete schema.readOnly;
    delete schema.writeOnly;
  }
  const own = ownKeywords(schema, type);
  if (type.primitive === FILE) own.file = true;
  if (type.pattern !== undefined && !isUsablePattern(type.pattern)) delete own.pattern;
  if (type.contentSchema) delete own.contentSchema;
  for (const pattern of Object.keys(type.patternProperties ?? {})) {
    if (isUsablePattern(pattern)) continue;
    delete (own.patternProperties as JsonObject)[pattern];
    delete own.additionalProperties;
  }
}
