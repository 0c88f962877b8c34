import { isObject, nonEmpty } from "../../hir/json.js";
import type { Annotated, Annotation, Json, JsonObject } from "../../hir/model.js";
import { nearest, type Reporter, suggest } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";
import type { Places } from "../../source/places.js";
import { ownName, slipOf } from "../../vocabulary/idl-slips.js";
import { X } from "../../vocabulary/openapi.js";
import type { Declarations } from "./declarations.js";
import { reportExtension } from "./extensions.js";
import type { References } from "./references.js";
import type { Roundings } from "./rounding.js";

export type Dialect = "2.0" | "3.0" | "3.1";

/** What every part of the reader works with. */
export interface Context {
  root: Node;
  /** 3.2 reads as 3.1: it only adds fields, and those are accepted anywhere. */
  dialect: Dialect;
  /** The document spells out what the router implies; see `Hir.spellOut`. */
  spellOut: boolean;
  inferIds: boolean;
  /** The operations under `x-ms-paths` are read too. */
  hasMorePaths: boolean;
  reporter: Reporter;
  places: Places;
  roundings: Roundings;
  references: References;
  declarations: Declarations;
  /** Schemes that are required but not declared. They stay required. */
  undeclaredSchemes: Set<string>;
}

export function reportIgnored(node: Node, expected: string, { reporter }: Context): undefined {
  const message = `\`${node.key}\` should be ${expected}; it is ignored`;
  reporter.warning("wrong-type", message, node, { help: `make it ${expected}, or remove it` });
}

export function readText(node: Node, context: Context): string | undefined {
  const { value } = node;
  if (typeof value === "string" || value === undefined || value === null) return value ?? undefined;
  if (typeof value === "object") return reportIgnored(node, "text", context);
  const message = `\`${node.key}\` should be text; it is read as "${value}"`;
  context.reporter.warning("wrong-type", message, node, { help: "put it in quotes" });
  return String(value);
}

export function readFlag(node: Node, context: Context): boolean | undefined {
  const { value } = node;
  if (typeof value === "boolean" || value === undefined) return value;
  if (value !== "true" && value !== "false") return reportIgnored(node, "true or false", context);
  const message = `\`${node.key}\` should not be text; it is read as ${value}`;
  context.reporter.warning("wrong-type", message, node, { help: "remove the quotes" });
  return value === "true";
}

export function readObject(node: Node, context: Context): JsonObject | undefined {
  if (isObject(node.value)) return node.value;
  return node.value === undefined || node.value === null ? undefined : reportIgnored(node, "an object", context);
}

export function readFields(node: Node, context: Context): Node[] {
  return readObject(node, context) ? node.fields() : [];
}

export function readItems(node: Node, context: Context): Node[] {
  if (node.exists && node.value !== null && !Array.isArray(node.value)) reportIgnored(node, "a list", context);
  return node.items();
}

export function readTexts(node: Node, context: Context): string[] {
  return readItems(node, context).flatMap((item) => readText(item, context) ?? []);
}

/** The fields of one kind of object: those that the reader takes, and those that it only carries along. */
interface Fields {
  read: readonly string[];
  kept?: readonly string[];
}

/** What is left of an object once its known fields are read. */
export function readExtras(node: Node, fields: Fields, context: Context): JsonObject | undefined {
  const object = isObject(node.value) ? node.value : {};
  const left = Object.keys(object).filter((key) => !fields.read.includes(key) && key !== X.annotations);
  for (const key of left) if (!fields.kept?.includes(key)) reportUnknown(node.get(key), fields, context);
  return left.length > 0 ? Object.fromEntries(left.map((key) => [key, object[key] as Json])) : undefined;
}

export function reportUnknown(field: Node, fields: Fields, { reporter }: Context): void {
  const { key } = field;
  if (key.startsWith("x-")) return reportExtension(field, reporter);
  if (nearest(key, ["security"]) && Array.isArray(field.value)) {
    const help = "write `security`, on an operation or at the top of the document";
    reporter.error("misplaced-security", `\`${key}\` would protect nothing here`, field.name, { help });
    return;
  }
  const help = suggest(key, [...fields.read, ...(fields.kept ?? [])], "remove it, or start its name with `x-`");
  reporter.warning("unknown-field", `\`${key}\` is not an OpenAPI field here; it has no effect`, field.name, { help });
}

export function readAnnotated(node: Node, fields: Fields, context: Context): Annotated {
  return { extras: readExtras(node, fields, context), annotations: readAnnotations(node.get(X.annotations), context) };
}

/** Only annotations that the compiler does not know: written to IDL, one of its own would take effect. */
export function readAnnotations(node: Node, context: Context): Annotation[] | undefined {
  if (!node.exists) return undefined;
  const declared = new Set(
    context.root
      .get(X.annotationTypes)
      .fields()
      .map(({ key }) => key),
  );
  const isName = (name: Json | undefined): name is string =>
    typeof name === "string" && /^(::)?[a-z_]\w*(::[a-z_]\w*)*$/i.test(name);
  const isUnknown = (name: Json | undefined): boolean =>
    isName(name) &&
    !ownName(name, declared) &&
    (declared.has(name.replace(/^.*::/, "")) || slipOf(name)?.severity !== "error");
  const isArgument = ({ value }: Node): boolean =>
    isObject(value) && (value.name === undefined || isName(value.name)) && ("value" in value || isName(value.symbol));
  return nonEmpty(
    readItems(node, context).flatMap((item) =>
      isUnknown(item.get("name").value) && readItems(item.get("arguments"), context).every(isArgument)
        ? [item.value as unknown as Annotation]
        : (reportIgnored(item, "an annotation with a name unlike the built-in ones", context) ?? []),
    ),
  );
}
