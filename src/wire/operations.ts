import { isDeepStrictEqual } from "node:util";
import { hasUncheckedType, isMediaType } from "../hir/codecs.js";
import { usableDefault } from "../hir/defaults.js";
import { extended } from "../hir/json.js";
import type { Content, Json, Operation, Parameter, Response, Type } from "../hir/model.js";
import { isStream } from "../hir/operations.js";
import { ANY } from "../hir/type-table.js";
import { reachable, referencesOf } from "../hir/walk.js";
import { parseDate } from "../runtime/core/schema/modules/dates.js";
import { findSpans, type Span } from "./spans.js";
import type { Direction } from "./views/directions.js";
import { Framing } from "./views/framing.js";
import type { Views } from "./views/index.js";
import { DATE, hasMark, marked, originOf, WITHHELD } from "./views/marks.js";

export interface WireParameter extends Parameter, Partial<Span> {
  default?: Json;
}

export interface WireContent extends Content {
  /** How the `data` of a server-sent event is parsed, by event name. It is `undefined` where the data stays text. */
  eventData?: Record<string, WireContent | undefined>;
  /** The declared name of the body's type, which is also the name of its XML element. */
  root?: string;
  minBytes?: number;
  maxBytes?: number;
}

export interface WireResponse extends Response {
  content: WireContent[];
}

/** An operation with the types that its values really have, and only what can be on the wire. */
export interface WireOperation extends Operation {
  parameters: WireParameter[];
  body?: Operation["body"] & { content: WireContent[] };
  responses: WireResponse[];
}

const STRING: Type = { kind: "string" };
const OBJECT: Type = { kind: "object" };
const ANY_RESPONSE: Response = {
  status: "default",
  description: "",
  headers: [],
  content: [{ mediaType: "application/json", codec: "json" }],
};

const ANY_SUCCESS: Response = { status: "2XX", description: "Done", headers: [], content: [] };

/** Many documents list only what can go wrong, and a handler must still be able to succeed. */
function withSuccess(responses: readonly Response[]): readonly Response[] {
  if (responses.length === 0) return [ANY_RESPONSE];
  return responses.every(({ status }) => /^[45]/.test(status)) ? [ANY_SUCCESS, ...responses] : responses;
}

export function toWire(operations: readonly Operation[], views: Views): Map<Operation, WireOperation> {
  const spans = findSpans(operations, views.table);
  const wires = new Map(operations.map((operation) => [operation, lower(operation, views, spans)]));
  const contents = [...wires.values()].flatMap(({ body, responses }) => [
    ...(body?.content ?? []),
    ...responses.flatMap((r) => r.content),
  ]);
  const isFramed = ({ codec }: Content): boolean => codec === "multipart" || codec === "events";
  let plain: Set<string> | undefined;
  const framing = new Framing(views.table, (name) => {
    const holders = (): { type?: Type }[] => [
      ...contents.filter((content) => !isFramed(content)),
      ...[...wires.values()].flatMap((wire) => wire.parameters),
    ];
    plain ??= reachable(
      holders().flatMap(({ type }) => referencesOf(type ?? ANY)),
      (used) => referencesOf(views.table.get(used) ?? ANY),
    );
    return plain.has(name);
  });
  for (const content of contents as WireContent[]) {
    if (content.codec !== "events") continue;
    const entries = Object.entries(framing.eventData(content));
    content.eventData = Object.fromEntries(
      entries.map(([name, data]) => [name, data && extended(data, { root: rootOf(data) })]),
    );
  }
  for (const content of contents.filter(isFramed)) {
    content.type =
      content.codec === "events"
        ? framing.withParsedData(content.type)
        : framing.withFiles(content.type ?? ANY, content.encoding);
  }
  return wires;
}

function lower(operation: Operation, views: Views, spans: ReadonlyMap<Parameter, Span>): WireOperation {
  // With a webhook the API sends the request, so the directions change places.
  const [request, response]: Direction[] = operation.trigger ? ["out", "in"] : ["in", "out"];
  const contents = (list: readonly Content[], direction: Direction = "in"): WireContent[] =>
    list.map((content) => lowerContent(content, direction, views)).sort((a, b) => preference(a) - preference(b));
  const { body } = operation;
  return extended(operation, {
    parameters: operation.parameters.map((parameter) => {
      if (parameter.in === "header" && /^(accept|content-type)$/i.test(parameter.name))
        return { ...parameter, required: false, type: STRING };
      const type = views.of(parameter.type, request ?? "in");
      const fallback = parameter.required ? undefined : defaultOf(type, views);
      return extended(parameter, { type, default: fallback, ...spans.get(parameter) });
    }),
    body: body && {
      ...body,
      content: contents(
        body.content.map((content) => withBounds(content, views)),
        request,
      ),
    },
    responses: withSuccess(operation.responses).map((declared) => ({
      ...declared,
      headers: declared.headers
        .filter(({ name }) => name.toLowerCase() !== "content-type")
        .map((header) => lowerHeader(header, views)),
      content:
        operation.method === "HEAD" || /^(204|205|304)$/.test(declared.status)
          ? []
          : contents(declared.content, response),
    })),
  });
}

/** A default such as `now` describes a date, and cannot become one. */
function defaultOf(type: Type, { table }: Views): Json | undefined {
  const value = usableDefault(type, table);
  const isDate = (it: Type): boolean =>
    table.parts(it).some((part) => hasMark(part, DATE) || (part.items !== undefined && hasMark(part.items, DATE)));
  const isUnreadable = (text: unknown): boolean => typeof text === "string" && !parseDate(text, false);
  return value !== undefined && isDate(type) && [value].flat().some(isUnreadable) ? undefined : value;
}

/** The length of a binary string counts its bytes. */
function withBounds(content: Content, { table }: Views): WireContent {
  const { codec, type } = content;
  if (codec !== "binary" || !type || !table.isBinary(type)) return content;
  return { ...content, minBytes: table.field(type, "minLength"), maxBytes: table.field(type, "maxLength") };
}

function lowerHeader(header: Parameter, views: Views): Parameter {
  const type = views.of(header.type, "out");
  if (views.table.field(type, "writeOnly")) return { ...header, required: false, type: marked(type, WITHHELD) };
  const takesSeveral = header.name.toLowerCase() === "set-cookie" && views.table.kindOf(type) !== "array";
  return { ...header, type: takesSeveral ? { kind: "any", anyOf: [type, { kind: "array", items: type }] } : type };
}

function lowerContent(content: Content, direction: Direction, views: Views): WireContent {
  const { codec } = content;
  const mediaType = isMediaType(content.mediaType) ? content.mediaType : "*/*";
  if (codec === "binary") return { ...content, mediaType, type: undefined };
  const type = content.type && views.of(content.type, direction);
  const isUntyped = !type || views.table.kindOf(type) === "any";
  if (codec === "text" && (isUntyped || hasUncheckedType({ ...content, type }, views.table)))
    return { ...content, mediaType, type: STRING };
  const isForm = codec === "form" || codec === "multipart";
  return extended(content, { mediaType, type: type ?? (isForm ? OBJECT : undefined), root: rootOf(content) });
}

/** The name of an XML document's root element: that of its declared type. */
function rootOf({ codec, type }: Content): string | undefined {
  if (codec !== "xml" || type?.ref === undefined) return undefined;
  return originOf(type.ref)
    .replace(/^.*\./, "")
    .replace(/[^\w-]|^(?=[\d-])/g, "_");
}

/** JSON first, wildcards last. */
function preference({ mediaType, codec }: Content): number {
  if (mediaType.includes("*")) return 3;
  return codec !== "json" || !mediaType.includes("json") ? 2 : mediaType.startsWith("application/json") ? 0 : 1;
}

/** Media types whose bodies have one TypeScript type. */
export function variantsOf<T extends Content>(contents: readonly T[]): [T, ...T[]][] {
  const variants: [T, ...T[]][] = [];
  for (const content of contents) {
    const isAlike = (other: Content): boolean =>
      (other.codec === "binary") === (content.codec === "binary") &&
      isStream(other) === isStream(content) &&
      isDeepStrictEqual(other.type, content.type);
    if (!variants.find(([first]) => isAlike(first))?.push(content)) variants.push([content]);
  }
  return variants;
}

/** Whether the receiver needs the media type: to tell variants apart, or to know what the bytes or the text are. */
export function isTagged(contents: readonly Content[]): boolean {
  const isOpaque = ({ codec, mediaType }: Content): boolean =>
    (codec === "binary" || codec === "text") && (contents.length > 1 || mediaType.includes("*"));
  return contents.length > 0 && (variantsOf(contents).length > 1 || contents.every(isOpaque));
}
