import { compact, nonEmpty } from "../../hir/json.js";
import { COUNT_KEYWORDS, NUMBER_KEYWORDS } from "../../hir/json-schema.js";
import type { Json, Property, Type } from "../../hir/model.js";
import { LIST_SLOTS, MAP_SLOTS, SINGLE_SLOTS } from "../../hir/walk.js";
import { checkPattern } from "../../patterns/usable.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import {
  type Context,
  readAnnotations,
  readExtras,
  readFields,
  readFlag,
  readItems,
  readObject,
  readText,
  readTexts,
  reportIgnored,
} from "./context.js";
import { applyIdentifiers } from "./idl-hints.js";
import { readSchema } from "./schema.js";

type KeywordReader = (node: Node, type: Type, context: Context) => void;

function set<K extends keyof Type>(type: Type, key: K, value: Type[K] | undefined): void {
  if (value !== undefined) type[key] = value;
}

/** Readers for keywords that each become the field of the same name. */
function each<K extends keyof Type>(
  keys: readonly K[],
  read: (node: Node, context: Context) => Type[K] | undefined,
): [string, KeywordReader][] {
  return keys.map((key) => [key, (node, type, context) => set(type, key, read(node, context))]);
}

function readNumber(node: Node, context: Context): number | undefined {
  context.roundings.watch(node, true);
  if (typeof node.value === "number") return node.value + 0;
  const number = node.text?.trim() ? Number(node.text) : Number.NaN;
  if (!Number.isFinite(number)) return reportIgnored(node, "a number", context);
  const message = `\`${node.key}\` should be a number; it is read as ${number}`;
  context.reporter.warning("wrong-type", message, node, { help: "remove the quotes" });
  return number;
}

function readValue(node: Node, context: Context): Json | undefined {
  context.roundings.watch(node);
  return node.value;
}

function readCount(node: Node, context: Context): number | undefined {
  const count = readNumber(node, context);
  return count === undefined || (Number.isInteger(count) && count >= 0)
    ? count
    : reportIgnored(node, "a count", context);
}

function readSchemas(node: Node, context: Context): Type[] | undefined {
  return nonEmpty(readItems(node, context).map((item) => readSchema(item, context)));
}

function readSchemaMap(node: Node, context: Context): Record<string, Type> | undefined {
  return nonEmpty(
    Object.fromEntries(readFields(node, context).map((field) => [field.key, readSchema(field, context)])),
  );
}

const readProperties: KeywordReader = (node, type, context) => {
  const properties = readFields(node, context).map((field): Property => {
    const required = field.get("required");
    if (typeof required.value === "boolean") {
      const message = `\`required\` belongs on the object; \`${field.key}\` is read as ${required.value ? "required" : "optional"}`;
      const help = "list the required names in the parent's `required`";
      context.reporter.warning("required-on-property", message, required.name, { help });
    }
    const property = { name: field.key, required: required.value === true, type: readSchema(field, context) };
    return context.places.note(property, field);
  });
  const names = node.parent?.get(X.names);
  if (names?.exists) applyIdentifiers(properties, names);
  set(type, "properties", nonEmpty(properties));
};

const readItemsKeyword: KeywordReader = (node, type, context) => {
  if (!Array.isArray(node.value)) return set(type, "items", readSchema(node, context));
  const rest = node.parent?.get("additionalItems");
  set(type, "prefixItems", readSchemas(node, context));
  return set(type, "items", rest?.exists ? readSchema(rest, context) : undefined);
};

/** Before 3.1, `exclusiveMinimum` is a flag on `minimum`. */
function bound(
  inclusive: "minimum" | "maximum",
  exclusive: "exclusiveMinimum" | "exclusiveMaximum",
): [string, KeywordReader][] {
  const readInclusive: KeywordReader = (node, type, context) =>
    set(type, node.parent?.get(exclusive).value === true ? exclusive : inclusive, readNumber(node, context));
  const readExclusive: KeywordReader = (node, type, context) =>
    set(type, exclusive, typeof node.value === "boolean" ? undefined : readNumber(node, context));
  return [
    [inclusive, readInclusive],
    [exclusive, readExclusive],
  ];
}

const readDependencies: KeywordReader = (node, type, context) => {
  for (const field of readFields(node, context)) {
    if (Array.isArray(field.value))
      type.dependentRequired = { ...type.dependentRequired, [field.key]: readTexts(field, context) };
    else type.dependentSchemas = { ...type.dependentSchemas, [field.key]: readSchema(field, context) };
  }
};

function readDiscriminator(node: Node, context: Context): Type["discriminator"] {
  const property = node.text ?? node.get("propertyName").text;
  if (property === undefined) return reportIgnored(node, "an object with a `propertyName`", context);
  const target = (field: Node): string | undefined => {
    const component = context.declarations.components.get(field.text ?? "");
    const schema =
      component === undefined &&
      /[#/]|\.(ya?ml|json)$/.test(field.text ?? "") &&
      context.references.resolve(field, true);
    if (component !== undefined || schema) return schema ? context.declarations.nameOf(schema) : component;
    const message = `${JSON.stringify(field.value)} names no schema; the tag \`${field.key}\` is not mapped`;
    context.reporter.warning("bad-mapping", message, field, { help: "name a component schema, or refer to one" });
    return undefined;
  };
  const mapping = readFields(node.get("mapping"), context).flatMap((field) => {
    const name = target(field);
    return name === undefined ? [] : [[field.key, name] as const];
  });
  return compact({
    property,
    mapping: nonEmpty(Object.fromEntries(mapping)),
    fallback: node.get("defaultMapping").exists ? target(node.get("defaultMapping")) : undefined,
    extras: readExtras(node, { read: ["propertyName", "mapping", "defaultMapping"] }, context),
  });
}

const declareAll: KeywordReader = (node, _, context) => {
  for (const field of readFields(node, context)) context.declarations.nameOf(field);
};

const noteIdentifier: KeywordReader = (node, _, { reporter }) =>
  reporter.notCarried(`\`${node.key}\` is not kept: references to it become references by name`, node.name);

/** How each schema keyword gets into a `Type`. A later entry replaces an earlier one. */
export const KEYWORD_READERS = new Map<string, KeywordReader>([
  ...each(["title", "description", "format", "contentMediaType", "contentEncoding"], readText),
  ...each(["const", "default"], readValue),
  ...each(["example"], (node) => node.value),
  ...each(["deprecated", "readOnly", "writeOnly", "uniqueItems"], readFlag),
  ...each(NUMBER_KEYWORDS, readNumber),
  ...each(COUNT_KEYWORDS, readCount),
  ...each(SINGLE_SLOTS, (node, context) => readSchema(node, context)),
  ...each(LIST_SLOTS, readSchemas),
  ...each(MAP_SLOTS, readSchemaMap),
  ...each(["enum"], (node, context) =>
    Array.isArray(node.value) ? (readValue(node, context) as Json[]) : reportIgnored(node, "a list", context),
  ),
  ...each(["examples"], ({ value = null }) => (Array.isArray(value) ? value : [value])),
  ...each(["xml"], readObject),
  ...each(["discriminator"], readDiscriminator),
  ...each(["multipleOf"], (node, context) => {
    const divisor = readNumber(node, context);
    return divisor === undefined || divisor > 0 ? divisor : reportIgnored(node, "above zero", context);
  }),
  [
    "pattern",
    (node, type, context) => {
      const pattern = readText(node, context);
      if (pattern !== undefined) checkPattern(pattern, node, context.reporter, type);
      set(type, "pattern", pattern);
    },
  ],
  ...each(["patternProperties"], (node, context) => {
    for (const field of node.fields()) checkPattern(field.key, field, context.reporter);
    return readSchemaMap(node, context);
  }),
  ...bound("minimum", "exclusiveMinimum"),
  ...bound("maximum", "exclusiveMaximum"),
  ["properties", readProperties],
  ["items", readItemsKeyword],
  ["dependencies", readDependencies],
  ["dependentRequired", readDependencies],
  ["$defs", declareAll],
  ["definitions", declareAll],
  ["$id", noteIdentifier],
  ["$anchor", noteIdentifier],
  ["$dynamicAnchor", noteIdentifier],
  [X.type, (node, type, context) => set(type, "primitive", readText(node, context))],
  [X.annotations, (node, type, context) => set(type, "annotations", readAnnotations(node, context))],
]);
