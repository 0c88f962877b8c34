import { exactBounds } from "../../hir/integers.js";
import { isObject } from "../../hir/json.js";
import type { Json, Type, ValueKind } from "../../hir/model.js";
import { DESCRIPTIVE_FIELDS, setKinds, VALUE_KINDS } from "../../hir/type-table.js";
import { suggest } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { type Context, reportIgnored, reportUnknown } from "./context.js";
import { mendEnum } from "./enums.js";
import { KEYWORD_READERS } from "./keywords.js";
import { readNullability } from "./nullability.js";
import { reportSlips } from "./slips.js";

const KINDS: readonly string[] = VALUE_KINDS;
/** Read by `readSchema` itself, or by the keyword that they belong to. */
const READ_ELSEWHERE = new Set(["type", "$ref", "$dynamicRef", "nullable", "required", "additionalItems", X.names]);
const FIELDS = {
  read: [...KEYWORD_READERS.keys(), ...READ_ELSEWHERE],
  kept: ["externalDocs", "$comment", "$schema", X.deprecated],
};
const HONOURED_BESIDE_REF = new Set<string>([...DESCRIPTIVE_FIELDS, ...FIELDS.kept]);

/** Reads a schema of any dialect. `ignored` lists keys that belong to whatever holds it. */
export function readSchema(node: Node, context: Context, ignored: readonly string[] = []): Type {
  const schema = node.value;
  if (schema === false) return { kind: "never" };
  if (!isObject(schema)) {
    if (schema !== true && schema !== undefined) reportIgnored(node, "a schema", context);
    return { kind: "any" };
  }
  const type: Type = { kind: "any" };
  const extras: [string, Json][] = [];
  const onlyRef = schema.$ref !== undefined && context.dialect !== "3.1";
  for (const key in schema) {
    if (READ_ELSEWHERE.has(key) || ignored.includes(key) || (key === "x-nullable" && context.dialect === "2.0"))
      continue;
    const read = KEYWORD_READERS.get(key);
    if (!read) {
      if (!FIELDS.kept.includes(key)) reportUnknown(node.get(key), FIELDS, context);
      extras.push([key, schema[key] as Json]);
    } else if (onlyRef && !HONOURED_BESIDE_REF.has(key)) reportBesideRef(node.get(key), context);
    else read(node.get(key), type, context);
  }
  if (extras.length > 0) type.extras = Object.fromEntries(extras);
  if (schema.required !== undefined && !ignored.includes("required")) {
    if (onlyRef && Array.isArray(schema.required)) reportBesideRef(node.get("required"), context);
    else readRequired(node.get("required"), type, context);
  }
  if (!onlyRef) readKinds(node.get("type"), type, context);
  if (type.enum) mendEnum(node.get("enum"), type, context);
  if (schema.$dynamicRef !== undefined) readReference(node.get("$dynamicRef"), type, context);
  else if (schema.$ref !== undefined) readReference(node.get("$ref"), type, context);
  if (type.format ?? type.required) reportSlips(node, type, context);
  if (context.spellOut) dropSpelledRange(type);
  const result = readNullability(node, type, context);
  if (result.default !== undefined) context.declarations.checkDefaultLater(result, node.get("default"));
  return context.places.note(result, node);
}

function reportBesideRef(field: Node, { reporter, dialect }: Context): void {
  const message = `\`${field.key}\` beside \`$ref\` has no effect in version ${dialect}`;
  reporter.warning("beside-ref", message, field.name, { help: "put the reference into an `allOf`" });
}

function readReference(reference: Node, type: Type, context: Context): void {
  if (reference.key === "$dynamicRef") {
    const help = "use `$ref` to the schema that is meant";
    context.reporter.warning("dynamic-ref", "`$dynamicRef` is resolved once, as a plain `$ref`", reference, { help });
  }
  const target = context.references.resolve(reference);
  if (!target) return;
  if (type.kind !== "any") type.kinds = [type.kind as ValueKind];
  type.kind = "ref";
  type.ref = context.declarations.nameOf(target);
}

function readKinds(node: Node, type: Type, context: Context): void {
  if (KINDS.includes(node.value as string)) return setKinds(type, [node.value as ValueKind]);
  const kinds = new Set<ValueKind>();
  for (const item of Array.isArray(node.value) ? node.items() : node.exists ? [node] : []) {
    const name = item.value === null ? "null" : item.text;
    if (name !== undefined && KINDS.includes(name)) kinds.add(name as ValueKind);
    else if (name === "file") {
      kinds.add("string");
      type.format = "binary";
    } else {
      const help = suggest(name ?? "", KINDS, `use one of ${KINDS.join(", ")}`);
      const message = `${JSON.stringify(item.value)} is not a type; any value is accepted`;
      context.reporter.warning("unknown-type", message, item, { help });
      return;
    }
  }
  // Before 3.1, authors leave out the type of what has properties or items, and their tools fill it in.
  if (kinds.size === 0 && context.dialect !== "3.1") {
    if (node.parent?.get("properties").exists || type.additionalProperties) kinds.add("object");
    else if (type.items) kinds.add("array");
  }
  setKinds(type, [...kinds]);
}

function readRequired(node: Node, type: Type, context: Context): void {
  // `required: true` on a property is read with the properties of its parent.
  if (typeof node.value === "boolean" && node.parent?.parent?.key === "properties") return;
  if (!Array.isArray(node.value)) return reportIgnored(node, "a list of names", context);
  const names = new Set(node.value.map(String));
  for (const property of type.properties ?? []) if (names.delete(property.name)) property.required = true;
  if (names.size > 0) type.required = [...names];
}

/** Bounds that only repeat the format are its spelling; wider ones are an edit that overrules it. */
function dropSpelledRange(type: Type): void {
  const { minimum, maximum } = exactBounds(type.format);
  if (
    (type.minimum ?? Number.NaN) < (minimum ?? Number.NaN) ||
    (type.maximum ?? Number.NaN) > (maximum ?? Number.NaN)
  ) {
    delete type.format;
    delete type.primitive;
    return;
  }
  if (minimum !== undefined && type.minimum === minimum) delete type.minimum;
  if (maximum !== undefined && type.maximum === maximum) delete type.maximum;
}
