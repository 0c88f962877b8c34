import { codecFor } from "../../hir/codecs.js";
import { jsonObject, nonEmpty } from "../../hir/json.js";
import type { Body, Content, Hir, JsonObject, Parameter, Response } from "../../hir/model.js";
import { defaultExplode, defaultStyle, isStream } from "../../hir/operations.js";
import { EXCEPTION_STATUS } from "../../vocabulary/idl-http.js";
import { itemEventsSchema, X } from "../../vocabulary/openapi.js";
import type { Context } from "./context.js";

export function writeParameter(parameter: Parameter, context: Context): JsonObject {
  const value = writeValue(parameter, context, { name: parameter.name, in: parameter.in });
  return context.share("parameters", parameter.component, value);
}

/** The fields that a Parameter and a Header object have in common. */
function writeValue(parameter: Parameter, context: Context, place = {}): JsonObject {
  const { description, required, deprecated, style, explode, allowReserved, mediaType, example, examples } = parameter;
  const typed = jsonObject({ schema: context.schemas.of(parameter.type), example, examples });
  // Swagger 2.0 has delimiters that OpenAPI 3 has no style for.
  const isStandard = style !== "tabDelimited" && (parameter.in === "query" || !style.endsWith("Delimited"));
  return context.object(parameter, {
    ...place,
    description,
    required: required || undefined,
    deprecated,
    [isStandard ? "style" : X.style]: style === defaultStyle(parameter.in) ? undefined : style,
    explode: explode === defaultExplode(style) ? undefined : explode,
    allowReserved,
    ...(mediaType === undefined ? typed : { content: { [mediaType]: typed } }),
    [X.repeated]: parameter.repeated,
  });
}

export function writeBody(body: Body, context: Context): JsonObject {
  const { description, required, content, component } = body;
  const fields = { description, required: required || undefined, content: writeContents(content, context) };
  return context.share("requestBodies", component, context.object(body, fields));
}

/** `status` is for one that no operation gives a status to. */
export function writeResponse(response: Response, context: Context, status?: string): JsonObject {
  const { description, headers, content, component, exceptions } = response;
  const fields = {
    description,
    headers: writeHeaders(headers, context),
    content: writeContents(
      content.filter(({ codec }) => codec !== "websocket"),
      context,
    ),
    [X.exceptions]: exceptions?.map((exception) => writeResponse(exception, context)),
    [X.status]: status,
  };
  return context.share("responses", component, context.object(response, fields));
}

/** Adds what no operation uses to the components. */
export function writeUnused(
  { parameters = [], headers = [], requestBodies = [], responses = [] }: NonNullable<Hir["unused"]>,
  context: Context,
): void {
  for (const parameter of parameters) writeParameter(parameter, context);
  for (const body of requestBodies) writeBody(body, context);
  for (const it of responses) writeResponse(it, context, it.status === EXCEPTION_STATUS ? undefined : it.status);
  writeHeaders(headers, context);
}

function writeHeaders(all: readonly Parameter[], context: Context): JsonObject | undefined {
  const headers = new Map(
    all
      .filter((header) => header.in === "header")
      .map((header) => [header.name, context.share("headers", header.component, writeValue(header, context))]),
  );
  const cookies = all.filter((header) => header.in === "cookie");
  if (cookies.length > 0) {
    const header = jsonObject({
      description: `Sets ${cookies.map(({ name }) => `\`${name}\``).join(", ")}.`,
      required: cookies.some(({ required }) => required) || undefined,
      schema: { type: "string" },
      [X.cookies]: cookies.map((cookie) => writeParameter(cookie, context)),
    });
    headers.set(headers.has("Set-Cookie") ? "set-cookie" : "Set-Cookie", header);
  }
  return nonEmpty(Object.fromEntries(headers));
}

function writeContents(contents: readonly Content[], context: Context): JsonObject | undefined {
  return nonEmpty(Object.fromEntries(contents.map((content) => [content.mediaType, writeContent(content, context)])));
}

function writeContent(content: Content, context: Context): JsonObject {
  const { schemas, table } = context;
  const { mediaType, codec, type, encoding, example, examples } = content;
  const schema = type && schemas.of(type);
  const typed =
    codec === "sse"
      ? { itemSchema: itemEventsSchema(schema ?? {}), [X.stream]: "items" }
      : {
          [isStream(content) ? "itemSchema" : "schema"]: schema,
          [X.codec]: codec === codecFor(mediaType, type, table) ? undefined : codec,
        };
  return context.object(content, { ...typed, encoding, example, examples });
}
