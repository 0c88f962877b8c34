import { omit } from "../hir/json.js";
import type { BodyCodec } from "../runtime/core/bodies/body-codec.js";
import { essence, isJsonType } from "../runtime/core/encoding/media-types.js";
import { shapeOf } from "../runtime/core/fields/shape.js";
import { HttpError } from "../runtime/core/http-error.js";
import { isRecord } from "../runtime/core/records.js";
import type { Example } from "./examples.js";
import type { Sampler } from "./sampler.js";

// A body here is what a handler would return or, for a stream, the list of its items.

const ITEMS_PER_STREAM = 3;
/** The media types under which JSON is a fair way to write an object. */
const TAKES_JSON = /^(\*|application|text)\/\*$|^text\/plain$|[/+-](json|ya?ml)$/;

/** The first of some examples that fits; for a stream, the items of all that do. */
export function exampleBody(examples: readonly Example[], codec: BodyCodec, sampler: Sampler): unknown {
  const accepts = (value: unknown): boolean => value !== undefined && sampler.accepts(codec.content.schema, value);
  const fits = (value: unknown): boolean =>
    codec.content.codec === "binary" ? typeof value === "string" : accepts(value) && accepts(asSent(value, codec));
  if (!codec.hasItems) return examples.flatMap((example) => readingsOf(example, codec)).find(fits);
  // A stream's example is one item, or all of them.
  const items = examples
    .filter(({ isSerialized }) => !isSerialized)
    .flatMap(({ value }) => (fits(value) ? [value] : Array.isArray(value) && value.every(fits) ? value : []));
  return items.length > 0 ? items : undefined;
}

/** Text has no `null`: a form leaves such a field out. */
function asSent(value: unknown, { content }: BodyCodec): unknown {
  if (content.codec === "text") return value ?? undefined;
  const isForm = content.codec === "form" || content.codec === "multipart";
  return isForm && isRecord(value)
    ? Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null))
    : value;
}

/** What an example may stand for: itself, or the body whose text it is, as with XML in a string. */
function readingsOf({ value, isSerialized }: Example, codec: BodyCodec): unknown[] {
  const mediaType = essence(codec.mediaType);
  const kind = codec.content.codec;
  const isWritable =
    (kind === "binary" || kind === "text") && (typeof value !== "object" || TAKES_JSON.test(mediaType));
  const text = typeof value === "string" ? value : isWritable && value !== null ? JSON.stringify(value) : undefined;
  if (kind === "binary") return [text];
  const readings: unknown[] = isSerialized ? [] : [value];
  try {
    if (text !== undefined && codec.isBuffered && kind !== "msgpack")
      readings.push(codec.decode(Buffer.from(text), mediaType, false));
  } catch {
    // It is no text of this media type.
  }
  return readings;
}

export function sampleBody(codec: BodyCodec, sampler: Sampler): unknown {
  const { content, mediaType, hasItems } = codec;
  if (content.codec === "binary") return isJsonType(mediaType) ? '"sample"' : "sample";
  const sample = (variant: number): unknown => {
    const value = sampler.sample(content.schema, { variant });
    if (value !== undefined) return content.codec === "events" ? plainEvent(value, codec, sampler) : value;
    if (sampler.accepts(content.schema, null)) return null;
    throw new HttpError(501, "the mock finds no value that fits the response's schema; give the response an example");
  };
  return hasItems ? Array.from({ length: ITEMS_PER_STREAM }, (_, index) => sample(index)) : sample(0);
}

/** A made-up name hides an event from a page's `onmessage`, and a made-up `retry` has the page reconnect without pause. */
function plainEvent(event: unknown, { node, content }: BodyCodec, sampler: Sampler): unknown {
  if (!isRecord(event)) return event;
  const isMadeUp = (name: string): boolean =>
    !shapeOf(node)
      .anyProperty(name)
      .parts.some((part) => ["enum", "const", "examples"].some((keyword) => keyword in part));
  return ["event", "retry"].filter(isMadeUp).reduce((kept, name) => {
    const without = omit(kept, [name]);
    return sampler.accepts(content.schema, without) ? without : kept;
  }, event);
}

/** The router's own `{ code, msg }`, if that is what the schema describes, or if it asks for no property at all. */
export function errorBody(error: HttpError, codec: BodyCodec, sampler: Sampler): unknown {
  if (codec.content.codec !== "json") return undefined;
  const { names } = shapeOf(codec.node);
  if (names.size > 0 && !(names.has("code") && names.has("msg"))) return undefined;
  const { code, msg } = error.toJSON();
  return [error.toJSON(), { code, msg }].find((body) => sampler.accepts(codec.content.schema, body));
}
