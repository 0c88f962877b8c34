import { exactBounds } from "../../hir/integers.js";
import { jsonObject, nonEmpty } from "../../hir/json.js";
import { ownKeywords, type SchemaDialect, toJsonSchema } from "../../hir/json-schema.js";
import type { JsonObject, Type, TypeDeclaration } from "../../hir/model.js";
import { objectOf } from "../../hir/type-table.js";
import { schemaPointer, X } from "../../vocabulary/openapi.js";

/** JSON Schema, with extensions for what IDL says beyond it. */
export class Schemas {
  readonly #dialect: SchemaDialect;

  constructor(spellOut: boolean, written: (schema: JsonObject, type: Type) => void) {
    const extend = (schema: JsonObject, type: Type): void => {
      const own = ownKeywords(schema, type);
      if (spellOut && type.kind === "integer") Object.assign(own, { ...jsonObject(exactBounds(type.format)), ...own });
      const names = nonEmpty(
        type.properties?.flatMap(({ name, identifier }) => (identifier ? [[name, identifier]] : [])),
      );
      if (names) own[X.names] = Object.fromEntries(names);
      Object.assign(schema, jsonObject({ [X.type]: type.primitive, [X.annotations]: type.annotations }));
    };
    this.#dialect = { refer: schemaPointer, documented: true, extend, written };
  }

  of(type: Type): JsonObject | false {
    return toJsonSchema(type, this.#dialect);
  }

  declaration(declaration: TypeDeclaration): JsonObject | false {
    const { type, scope, enumerators, bitmask, bitset, skipped } = declaration;
    const schema = this.of(type);
    const hints = jsonObject({
      [X.scope]: scope,
      [X.enumerators]: enumerators,
      [X.switch]: declaration.switch && this.of(declaration.switch),
      [X.bitmask]: bitmask,
      [X.bitset]: bitset,
      [X.skipped]: skipped && this.of(objectOf(skipped)),
    });
    return nonEmpty(hints) ? Object.assign(schema || { not: {} }, hints) : schema;
  }
}
