import { compact, isObject, nonEmpty } from "../../hir/json.js";
import type { AnnotationType, Bits, Constant, Enumerator, Property, Type, TypeDeclaration } from "../../hir/model.js";
import { defaultIdentifiers, isIdentifier, scopeOf } from "../../hir/names.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { type Context, readAnnotations, readFields, readItems, readText, reportIgnored } from "./context.js";
import { readSchema } from "./schema.js";

// Each hint counts only as far as the standard fields beside it still bear it out.

export const DECLARATION_EXTENSIONS = [X.scope, X.enumerators, X.switch, X.bitmask, X.bitset, X.skipped];

export function readDeclarationHints(node: Node, name: string, type: Type, context: Context): Partial<TypeDeclaration> {
  const discriminant = node.get(X.switch);
  const skipped = node.get(X.skipped);
  const bits = (key: string): Bits[] | undefined =>
    node.get(key).exists && type.kind === "integer" ? readBits(node.get(key), context) : undefined;
  return {
    scope: scopeOf(name, node.get(X.scope).text),
    enumerators: readEnumerators(node.get(X.enumerators), type, context),
    switch: discriminant.exists && type.oneOf ? readSchema(discriminant, context) : undefined,
    bitmask: bits(X.bitmask),
    bitset: bits(X.bitset),
    skipped: skipped.exists ? readSchema(skipped, context).properties : undefined,
  };
}

function readEnumerators(node: Node, type: Type, context: Context): Record<string, Enumerator> | undefined {
  const entries = readFields(node, context)
    .filter(({ key }) => type.enum?.includes(key))
    .map((field): [string, Enumerator] => [
      field.key,
      compact({
        identifier: identifierAt(field.get("identifier")),
        description: readText(field.get("description"), context),
        annotations: readAnnotations(field.get("annotations"), context),
      }),
    ]);
  return nonEmpty(Object.fromEntries(entries));
}

function readBits(node: Node, context: Context): Bits[] {
  return readItems(node, context).flatMap((item) => {
    const [position, width] = [item.get("position").value, item.get("width").value];
    if (typeof position !== "number" || typeof width !== "number") {
      return reportIgnored(item, "an object with a position and a width", context) ?? [];
    }
    const description = readText(item.get("description"), context);
    return compact({
      name: identifierAt(item.get("name")),
      position,
      width,
      as: identifierAt(item.get("as")),
      description,
    });
  });
}

export function identifierAt(node: Node): string | undefined {
  return node.text !== undefined && isIdentifier(node.text) ? node.text : undefined;
}

export function applyIdentifiers(properties: Property[], names: Node): void {
  const defaults = defaultIdentifiers(properties.map(({ name }) => name));
  properties.forEach((property, index) => {
    const identifier = identifierAt(names.get(property.name));
    if (identifier !== undefined && identifier !== defaults[index]) property.identifier = identifier;
  });
}

export function readConstants(context: Context): Constant[] {
  return readFields(context.root.get(X.constants), context).flatMap((node) => {
    const { value } = node.get("value");
    if (!isObject(node.value) || value === undefined || !node.key.split(".").every(isIdentifier)) {
      return reportIgnored(node, "a constant with a schema and a value", context) ?? [];
    }
    const scope = node.key.includes(".") ? node.key.slice(0, node.key.lastIndexOf(".")) : undefined;
    const type = context.declarations.read(node.get("schema"), context);
    return compact({ name: node.key, scope, type, value, description: readText(node.get("description"), context) });
  });
}

export function readAnnotationTypes(context: Context): AnnotationType[] | undefined {
  const named = (node: Node): Node[] => readFields(node, context).filter(({ key }) => isIdentifier(key));
  const types = named(context.root.get(X.annotationTypes)).map((node) => ({
    name: node.key,
    members: named(node).map((member) =>
      compact({
        name: member.key,
        type: context.declarations.read(member.get("schema"), context),
        default: member.get("default").value,
      }),
    ),
  }));
  return nonEmpty(types);
}
