import { isDeepStrictEqual } from "node:util";
import { jsonObject, nonEmpty } from "../../hir/json.js";
import type { Annotated, Hir, JsonObject } from "../../hir/model.js";
import { SECTIONS, type Section } from "../../hir/shared.js";
import { TypeTable } from "../../hir/type-table.js";
import { componentPointer, X } from "../../vocabulary/openapi.js";
import { Schemas } from "./schemas.js";

/** The node of the HIR that each object of a document was written from. */
export type Origins = Map<JsonObject, object>;

/** What every part of the writer works with. It gathers the components that operations share. */
export class Context {
  readonly hir: Hir;
  readonly table: TypeTable;
  readonly schemas: Schemas;
  readonly #origins: Origins | undefined;
  readonly #shared = new Map(SECTIONS.map((section) => [section, new Map<string, JsonObject>()]));

  constructor(hir: Hir, origins?: Origins) {
    this.#origins = origins;
    this.hir = hir;
    this.table = TypeTable.of(hir.types);
    this.schemas = new Schemas(hir.spellOut, (schema, type) => origins?.set(schema, type));
  }

  /** A reference to `value` as a component, or `value` itself if it has no name or the name stands for another. */
  share(section: Section, name: string | undefined, value: JsonObject): JsonObject {
    const entries = this.#shared.get(section);
    if (name === undefined || !isDeepStrictEqual(entries?.get(name) ?? value, value)) return value;
    entries?.set(name, value);
    return { $ref: componentPointer(section, name) };
  }

  get components(): JsonObject {
    return jsonObject(
      Object.fromEntries(
        [...this.#shared].map(([section, entries]) => [section, nonEmpty(Object.fromEntries(entries))]),
      ),
    );
  }

  /** A node's own fields, then what it only carries along. An extra never replaces a field. */
  object(node: Annotated, fields: object, extras = node.extras): JsonObject {
    const own = jsonObject({ ...fields, [X.annotations]: node.annotations });
    const whole = extras ? { ...own, ...extras, ...own } : own;
    this.#origins?.set(whole, node);
    return whole;
  }
}

export function byName<T extends { name: string }, U>(
  items: readonly T[],
  write: (item: T) => U,
): Record<string, U> | undefined {
  return nonEmpty(Object.fromEntries(items.map((item) => [item.name, write(item)])));
}
