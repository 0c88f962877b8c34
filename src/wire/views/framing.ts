import { compact, isObject } from "../../hir/json.js";
import type { Content, JsonObject, Property, Type } from "../../hir/model.js";
import { ANY, DESCRIPTIVE_FIELDS, hasOnly, listedValues, objectOf, type TypeTable } from "../../hir/type-table.js";
import { isInPlace, mapChildren } from "../../hir/walk.js";
import { withCopy } from "./includes.js";
import { FILE } from "./marks.js";

const optional = (name: string, type: Type): Property => ({ name, required: false, type });
const EVENT_FIELDS = [
  optional("event", { kind: "string" }),
  optional("id", { kind: "string" }),
  optional("retry", { kind: "integer" }),
];

/** In a multipart body a binary string is a file, and in a server-sent event `data` is parsed. */
export class Framing {
  readonly #table: TypeTable;
  readonly #isUsedPlainly: (name: string) => boolean;

  /** A declaration that only such bodies use is rewritten under its own name; any other is copied. */
  constructor(table: TypeTable, isUsedPlainly: (name: string) => boolean) {
    this.#table = table;
    this.#isUsedPlainly = isUsedPlainly;
  }

  withFiles(type: Type, encoding: JsonObject = {}): Type {
    const toFile = (value: Type, depth: number): Type => {
      const { description, deprecated, nullable } = value;
      if (this.#table.isBinary(value)) {
        const [minLength, maxLength] = [this.#table.field(value, "minLength"), this.#table.field(value, "maxLength")];
        return compact<Type>({ kind: "any", primitive: FILE, minLength, maxLength, description, deprecated, nullable });
      }
      const target = value.ref === undefined || depth > 2 ? undefined : this.#table.get(value.ref);
      const inlined = target && !target.properties && toFile(target, depth + 1);
      if (inlined && inlined !== target) return inlined;
      return mapChildren(value, (child, slot) =>
        slot === "items" || slot === "properties" || isInPlace(slot) ? toFile(child, depth + 1) : child,
      );
    };
    return this.#rewrite(type, (object) =>
      mapChildren(withEncodedFiles(object, encoding), (child, slot) => (isInPlace(slot) ? child : toFile(child, 0))),
    );
  }

  /** Whether each event's `data` is JSON, by event name. Ask before `withParsedData` rewrites the declarations. */
  jsonData({ type }: Content): Record<string, boolean> {
    const entries: [string, boolean][] = [];
    const visit = (event: Type, inherited: readonly Property[]): void => {
      const parts = this.#table.parts(event);
      const properties = [...parts.flatMap((part) => part.properties ?? []), ...inherited];
      const branches = parts.flatMap(({ oneOf, anyOf }) => oneOf ?? anyOf ?? []);
      for (const branch of branches) visit(branch, properties);
      if (branches.length > 0) return;
      const typesOf = (key: string): Type[] =>
        properties.filter(({ name }) => name === key).flatMap((property) => this.#table.parts(property.type));
      const names = typesOf("event")
        .map(listedValues)
        .find((list) => list) ?? ["*"];
      const isJson = typesOf("data").some((data) => this.#parsed(data) !== undefined);
      entries.push(...names.map((name): [string, boolean] => [String(name), isJson]));
    };
    if (type) visit(type, []);
    return Object.fromEntries(entries.reverse());
  }

  withParsedData(type: Type = objectOf([{ name: "data", required: true, type: { kind: "string" } }])): Type {
    const parsed = this.#rewrite(type, (object) => {
      const data = object.properties?.find(({ name }) => name === "data");
      if (!data) return object;
      // A parent that only says "text" leaves the rest to its branches.
      const branches = object.oneOf ?? object.anyOf;
      const value = this.#parsed(data.type) ?? (branches ? ANY : data.type);
      return value === data.type
        ? object
        : { ...object, properties: object.properties?.map((p) => (p === data ? { ...p, type: value } : p)) };
    });
    const { properties, additionalProperties } = parsed;
    if (!properties || additionalProperties || parsed.oneOf || parsed.anyOf || parsed.allOf) return parsed;
    return {
      ...parsed,
      properties: [...properties, ...EVENT_FIELDS.filter(({ name }) => !properties.some((p) => p.name === name))],
    };
  }

  #parsed(data: Type): Type | undefined {
    if (!["string", "any"].includes(this.#table.kindOf(data))) return data;
    return (
      this.#table.field(data, "contentSchema") ??
      (/json$/.test(this.#table.field(data, "contentMediaType") ?? "") ? ANY : undefined)
    );
  }

  /** Applies `change` to each object that the value as a whole must fit. */
  #rewrite(type: Type, change: (object: Type) => Type): Type {
    const result = mapChildren(change(type), (child, slot) => (isInPlace(slot) ? this.#rewrite(child, change) : child));
    const target = type.ref === undefined ? undefined : this.#table.get(type.ref);
    const next = target && this.#rewrite(target, change);
    if (type.ref === undefined || !next || next === target) return result;
    if (this.#isUsedPlainly(type.ref)) return withCopy(result, next);
    this.#table.set(type.ref, next);
    return result;
  }
}

/** From 3.1 on a file needs no type: its part's media type says what it is. */
function withEncodedFiles(object: Type, encoding: JsonObject): Type {
  const isUntyped = (type: Type): boolean => type.kind === "any" && hasOnly(type, DESCRIPTIVE_FIELDS);
  const asFile = (type: Type): Type => (isUntyped(type) ? { ...type, format: "binary" } : type);
  const properties = object.properties?.map((property) => {
    const part = encoding[property.name];
    const mediaType = isObject(part) ? part.contentType : undefined;
    if (typeof mediaType !== "string" || /^text\/plain|json|xml|urlencoded/.test(mediaType)) return property;
    const type = mapChildren(asFile(property.type), (child, slot) => (slot === "items" ? asFile(child) : child));
    return type === property.type ? property : { ...property, type };
  });
  return properties?.some((property, index) => property !== object.properties?.[index])
    ? { ...object, properties }
    : object;
}
