import { essence, isMediaType, JSON_MEDIA_TYPE } from "../../hir/codecs.js";
import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Body, Content, JsonObject, Location, Property, Server, Style, Type } from "../../hir/model.js";
import { defaultExplode, defaultStyle } from "../../hir/operations.js";
import { objectOf } from "../../hir/type-table.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { readTyped } from "./content.js";
import { type Context, readExtras, readFlag, readText, readTexts } from "./context.js";
import { reportExtension } from "./extensions.js";
import type { Declared, ParameterValue } from "./parameters.js";

// What Swagger 2.0 writes differently from OpenAPI 3.

const PARAMETER_KEYS = ["name", "in", "required", "description", "collectionFormat", "allowEmptyValue"];
const DELIMITED: Record<string, Style> = { ssv: "spaceDelimited", tsv: "tabDelimited", pipes: "pipeDelimited" };
const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

/** A parameter or header is its own schema. Extensions on it belong to the parameter. */
export function readSwaggerValue(node: Node, location: Location, context: Context): ParameterValue {
  const extensions = node.fields().filter(({ key }) => key === "allowEmptyValue" || /^x-(?!nullable$)/.test(key));
  for (const field of extensions) if (field.key !== X.segments) reportExtension(field, context.reporter);
  const schema = node.get("schema").exists ? node.get("schema") : node;
  const type = context.declarations.read(schema, context, [...PARAMETER_KEYS, ...extensions.map(({ key }) => key)]);
  const extras = nonEmpty(Object.fromEntries(extensions.map(({ key, value = null }) => [key, value])));
  return { type, ...collectionStyle(node, type, location), extras };
}

function collectionStyle(node: Node, type: Type, location: Location): { style: Style; explode: boolean } {
  const format = node.get("collectionFormat").text ?? "csv";
  const plain = defaultStyle(location);
  if (type.kind !== "array" || format === "multi") return { style: plain, explode: defaultExplode(plain) };
  return { style: Object.hasOwn(DELIMITED, format) ? (DELIMITED[format] ?? plain) : plain, explode: false };
}

/** The operation's `consumes` or `produces`, else the document's. */
function mediaTypes(operation: Node, key: string, context: Context): Node[] {
  const list = operation.get(key).exists ? operation.get(key) : context.root.get(key);
  readTexts(list, context);
  return [
    ...new Map(list.items().flatMap((item) => (item.text === undefined ? [] : [[item.text, item] as const]))).values(),
  ];
}

function readSwaggerContents(operation: Node, key: "consumes" | "produces", schema: Node, context: Context): Content[] {
  const listed = mediaTypes(operation, key, context);
  if (listed.length > 0) return listed.map((item) => readTyped(item.text ?? "", item, schema, context));
  return [
    readTyped(
      schema.get("type").value === "file" ? "application/octet-stream" : JSON_MEDIA_TYPE,
      schema,
      schema,
      context,
    ),
  ];
}

/** What a response produces, with its `examples`, which are by media type. They add no media type to the contract. */
export function readSwaggerResponse(operation: Node, schema: Node, examples: Node, context: Context): Content[] {
  const contents = readSwaggerContents(operation, "produces", schema, context);
  const isGuess = mediaTypes(operation, "produces", context).length === 0;
  // The narrowest key first, as a wider one only fills the gaps.
  const fields = examples.fields().toSorted((a, b) => a.key.split("*").length - b.key.split("*").length);
  for (const { key, name, value = null } of fields) {
    const same = contents.find(({ mediaType }) => mediaType === key);
    const covered = contents.filter(({ mediaType }) => covers(key, mediaType));
    const wider = contents.find(({ mediaType }) => isMediaType(key) && (isGuess || covers(mediaType, key)));
    if (same) same.example = value;
    else if (covered.length > 0) for (const content of covered) content.example ??= value;
    else if (wider) wider.examples = { ...wider.examples, [key]: { value, [X.mediaType]: key } };
    else context.reporter.notCarried(`the example is left out: the operation does not produce ${key}`, name);
  }
  return contents;
}

/** Whether a media type is in a range such as `text/*`, or is the same but for its parameters. */
function covers(range: string, mediaType: string): boolean {
  const name = essence(mediaType);
  return ["*/*", name.replace(/\/.*/, "/*"), name].includes(essence(range));
}

export function readSwaggerBody(operation: Node, declared: readonly Declared[], context: Context): Body | undefined {
  const [body, second] = declared.filter((parameter) => parameter.in === "body");
  const fields = declared.filter((parameter) => parameter.in === "formData");
  if (!body) return fields.length > 0 ? readFormBody(operation, fields, context) : undefined;
  const surplus = second ?? fields[0];
  if (surplus) {
    const details = {
      help: "keep one body, or form fields alone",
      related: { message: "this is the body", at: body.node },
    };
    context.reporter.warning(
      "two-bodies",
      "the operation already has a body; this one is left out",
      surplus.node,
      details,
    );
  }
  const { node, component } = body;
  const result = compact({
    required: readFlag(node.get("required"), context) === true,
    content: readSwaggerContents(operation, "consumes", node.get("schema"), context),
    description: readText(node.get("description"), context),
    extras: readExtras(node, { read: [...PARAMETER_KEYS, "schema"] }, context),
    component,
  });
  return context.places.note(result, node);
}

function readFormBody(operation: Node, fields: readonly Declared[], context: Context): Body {
  const styles: [string, JsonObject][] = [];
  const properties = fields.map(({ node, name }): Property => {
    const type = context.declarations.read(
      node,
      context,
      PARAMETER_KEYS.filter((key) => key !== "description"),
    );
    const style = collectionStyle(node, type, "query");
    if (!style.explode && type.items?.format !== "binary") styles.push([name, style]);
    return context.places.note({ name, required: readFlag(node.get("required"), context) === true, type }, node);
  });
  const hasFile = properties.some(({ type }) => (type.items ?? type).format === "binary");
  const listed = mediaTypes(operation, "consumes", context)
    .map(({ text = "" }) => text)
    .filter((name) => essence(name) === MULTIPART || (essence(name) === FORM && !hasFile));
  const content = (listed.length > 0 ? listed : [hasFile ? MULTIPART : FORM]).map((mediaType) =>
    compact<Content>({
      mediaType,
      codec: essence(mediaType) === FORM ? "form" : "multipart",
      type: objectOf(Object.values(Object.fromEntries(properties.map((property) => [property.name, property])))),
      encoding: nonEmpty(Object.fromEntries(styles)),
    }),
  );
  return { required: properties.some(({ required }) => required), content };
}

export function readSwaggerServers(holder: Node, context: Context): Server[] {
  const [host, basePath = ""] = ["host", "basePath"].map((key) => readText(context.root.get(key), context));
  if (host === undefined) return basePath === "" ? [] : [{ url: basePath }];
  const schemes = nonEmpty(readTexts(holder.get("schemes"), context)) ?? ["https"];
  return schemes.map((scheme) => ({ url: `${scheme}://${host}${basePath}` }));
}

const FLOWS = new Map([
  ["application", "clientCredentials"],
  ["accessCode", "authorizationCode"],
]);

export function readSwaggerFlows(scheme: Node): JsonObject {
  const flow = scheme.get("flow").text;
  if (flow === undefined) return {};
  const [authorizationUrl, tokenUrl, scopes = {}] = ["authorizationUrl", "tokenUrl", "scopes"].map(
    (key) => scheme.get(key).value,
  );
  return { [FLOWS.get(flow) ?? flow]: jsonObject({ authorizationUrl, tokenUrl, scopes }) };
}
