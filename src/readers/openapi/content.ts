import { isDeepStrictEqual } from "node:util";
import { CODECS, codecFor, hasUncheckedType, isMediaType, JSON_MEDIA_TYPE } from "../../hir/codecs.js";
import { compact, isObject, nonEmpty } from "../../hir/json.js";
import { toJsonSchema } from "../../hir/json-schema.js";
import type { Content, Exemplified, Json, JsonObject, Type } from "../../hir/model.js";
import { isStream } from "../../hir/operations.js";
import { DESCRIPTIVE_FIELDS, hasOnly, objectOf, type TypeTable } from "../../hir/type-table.js";
import type { Node } from "../../source/node.js";
import { itemEventsSchema, schemaPointer, X } from "../../vocabulary/openapi.js";
import { type Context, readAnnotated, readFields } from "./context.js";

const FIELDS = {
  read: ["schema", "itemSchema", "example", "examples", "encoding", X.stream, X.codec],
  kept: ["description", "prefixEncoding", "itemEncoding"],
};
const EVENT_FIELDS = ["event", "data", "id", "retry"];

export function readContents(node: Node, context: Context): Content[] {
  return readFields(node, context).flatMap((entry) => {
    const media = context.references.follow(entry)?.node;
    if (!media) return [];
    const schema = media.get(media.get("itemSchema").exists ? "itemSchema" : "schema");
    if (schema.key === "itemSchema" && media.get("schema").exists) {
      const message = "`schema` beside `itemSchema` is ignored: a stream is checked item by item";
      context.reporter.warning("whole-stream-schema", message, media.get("schema"), { help: "remove it" });
    }
    const { mediaType, codec, type } =
      readItemEvents(entry.key, media, context) ?? readTyped(entry.key, entry, schema, context);
    const content = compact({
      mediaType,
      codec,
      type,
      encoding: readEncoding(media.get("encoding"), context),
      ...readExamples(media, context),
      ...readAnnotated(media, FIELDS, context),
    });
    return context.places.note(content, media);
  });
}

/** The codec and type of a body. `at` is where its media type is written. */
export function readTyped(mediaType: string, at: Node, schema: Node, context: Context): Content {
  const { table } = context.declarations;
  const whole = schema.exists ? context.declarations.read(schema, context) : undefined;
  const codec = CODECS.find((name) => name === at.get(X.codec).value) ?? codecFor(mediaType, whole, table);
  const hasItems = isStream({ mediaType, codec });
  const type =
    whole && hasItems && schema.key === "schema" ? itemOfWhole(whole, codec === "events", schema, context) : whole;
  const content = compact({ mediaType, codec, type });
  if (!isMediaType(mediaType)) {
    const message = `\`${mediaType}\` is not a media type; it is treated as \`*/*\``;
    context.reporter.warning("bad-media-type", message, at.name, { help: "write it as `type/subtype`" });
  } else if (schema.key === "itemSchema" && !hasItems) {
    const message = `items cannot be read from ${mediaType}; the body is passed on as bytes`;
    context.reporter.warning("unchecked-body", message, schema, { help: "use SSE, NDJSON, JSON Lines or json-seq" });
    return {
      mediaType,
      codec: codecFor(mediaType, { kind: "string", format: "binary" }, table),
      type: { kind: "string", format: "binary" },
    };
  } else if (hasUncheckedType(content, table)) {
    const message = `${mediaType} is passed on as ${codec === "text" ? "text" : "bytes"}; its schema is not checked`;
    context.reporter.warning("unchecked-body", message, at.name, { help: "parse and check it in the handler" });
  }
  return content;
}

/** Before `itemSchema`, a stream's `schema` is an array of the items, one item, or just "some text". */
function itemOfWhole(
  whole: Type,
  asEvents: boolean,
  schema: Node,
  { declarations, reporter }: Context,
): Type | undefined {
  const { table } = declarations;
  const kind = table.kindOf(whole);
  if (kind === "string") return undefined;
  if (kind === "array" && table.parts(whole).some((part) => !hasOnly(part, [...DESCRIPTIVE_FIELDS, "ref", "items"]))) {
    const message = "only the `items` of a stream's array are checked";
    reporter.warning("whole-stream-schema", message, schema, { help: "describe one item with `itemSchema`" });
  }
  const item = kind === "array" ? table.field(whole, "items") : whole;
  if (!item || !asEvents || isEvent(item, table, 0)) return item;
  const data: Type =
    table.kindOf(item) === "string" ? item : { kind: "string", contentMediaType: JSON_MEDIA_TYPE, contentSchema: item };
  return objectOf([{ name: "data", required: true, type: data }]);
}

/** Whether a type describes a whole server-sent event, not the payload in its `data`. */
function isEvent(type: Type, table: TypeTable, depth: number): boolean {
  const parts = table.parts(type);
  const names = parts.flatMap(({ properties = [] }) => properties.map(({ name }) => name));
  const branches = parts.flatMap(({ oneOf, anyOf }) => oneOf ?? anyOf ?? []);
  if (depth > 8 || !names.every((name) => EVENT_FIELDS.includes(name))) return false;
  return (
    names.includes("data") || (branches.length > 0 && branches.some((branch) => isEvent(branch, table, depth + 1)))
  );
}

/** A stream of bare items in `next` events, as long as the schema beside the extension still says so. */
function readItemEvents(mediaType: string, media: Node, context: Context): Content | undefined {
  if (media.get(X.stream).value !== "items") return undefined;
  const events = media.get("itemSchema");
  const item = events.get("oneOf").get("0").get("properties").get("data").get("contentSchema");
  if (!isDeepStrictEqual(events.value, itemEventsSchema(item.value as JsonObject))) return undefined;
  return { mediaType, codec: "sse", type: context.declarations.read(item, context) };
}

export function readExamples(node: Node, context: Context): Exemplified {
  return { example: node.get("example").value, examples: readShared(node.get("examples"), "examples", context) };
}

/** Examples or links by name. A reference to the root's components stays one; any other is replaced by its target. */
export function readShared(node: Node, section: "examples" | "links", context: Context): JsonObject | undefined {
  const entries = readFields(node, context).map((entry): [string, Json] => {
    const reference = entry.get("$ref");
    const target = reference.exists ? context.references.resolve(reference, true) : entry;
    if (!target) {
      const message = `\`${reference.value}\` points at nothing; the entry is kept as it is written`;
      context.reporter.warning("dangling-example", message, reference, { help: "define it, or correct the reference" });
    }
    const stays = target?.document === context.root.document && reference.text?.startsWith(`#/components/${section}/`);
    return [entry.key, (stays ? entry : (target ?? entry)).value ?? null];
  });
  return nonEmpty(Object.fromEntries(entries));
}

function readEncoding(node: Node, context: Context): JsonObject | undefined {
  const entries = readFields(node, context).map((entry): [string, Json] => {
    const headers = entry.get("headers");
    if (!isObject(entry.value) || !nonEmpty(headers.fields())) return [entry.key, entry.value ?? null];
    const message = "the headers of a part are neither sent nor checked";
    context.reporter.warning("part-headers", message, headers, { help: "move what matters into a field of its own" });
    const resolved = headers.fields().map((header) => [header.key, selfContained(header, context)]);
    return [entry.key, { ...entry.value, headers: Object.fromEntries(resolved) }];
  });
  return nonEmpty(Object.fromEntries(entries));
}

/** A Header object that is valid in any document with the contract's schemas. */
function selfContained(entry: Node, context: Context): Json {
  const header = context.references.follow(entry)?.node;
  if (!header?.get("schema").exists || !isObject(header.value)) return header?.value ?? null;
  const type = context.declarations.read(header.get("schema"), context);
  return { ...header.value, schema: toJsonSchema(type, { refer: schemaPointer, documented: true }) };
}
