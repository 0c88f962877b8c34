import { isDeepStrictEqual } from "node:util";
import { JSON_MEDIA_TYPE } from "../../hir/codecs.js";
import { compact, nonEmpty, omit } from "../../hir/json.js";
import type { Body, Content, Parameter, Response } from "../../hir/model.js";
import { isStatus, sortResponses, statusText } from "../../hir/operations.js";
import { mergeResponses } from "../../hir/shared.js";
import type { Node } from "../../source/node.js";
import { ROUTER_ERROR, X } from "../../vocabulary/openapi.js";
import { readContents, readShared } from "./content.js";
import { type Context, readAnnotated, readFields, readFlag, readItems, readText } from "./context.js";
import { collectParameters, readParameter, withOverride } from "./parameters.js";
import { readSwaggerResponse } from "./swagger.js";

const BODY_FIELDS = { read: ["description", "required", "content"] };
const RESPONSE_FIELDS = {
  read: ["description", "headers", "content", X.exceptions, X.status],
  kept: ["links", "summary"],
};
const SWAGGER_RESPONSE_FIELDS = { read: ["description", "headers", "schema", "examples"] };

/** One direction of an operation's WebSocket, if it has that. */
function socketContent(operation: Node, direction: "receives" | "sends", context: Context): Content[] {
  const schema = operation.get(X.websocket).get(direction);
  return schema.exists
    ? [{ mediaType: JSON_MEDIA_TYPE, codec: "websocket", type: context.declarations.read(schema, context) }]
    : [];
}

/** Whether an operation is a WebSocket: it has the extension, and its standard fields agree. */
function opensSocket(operation: Node): boolean {
  return operation.get(X.websocket).get("sends").exists && operation.get("responses").get("101").exists;
}

export function readBody(operation: Node, context: Context): Body | undefined {
  const received = opensSocket(operation) ? socketContent(operation, "receives", context) : [];
  if (received.length > 0) return { required: true, content: received };
  return readRequestBody(operation.get("requestBody"), context);
}

export function readRequestBody(use: Node, context: Context): Body | undefined {
  const followed = use.exists ? context.references.follow(use) : undefined;
  if (!followed) return undefined;
  const { node, component, description } = withOverride(use, followed);
  const content = readContents(node.get("content"), context);
  if (content.length === 0) {
    const help = "give it a `content` with a media type, or remove it";
    context.reporter.warning("empty-body", "the request body has no media type; the operation takes no body", use, {
      help,
    });
    return undefined;
  }
  const body = compact({
    required: readFlag(node.get("required"), context) === true,
    content,
    description: description ?? readText(node.get("description"), context),
    component,
    ...readAnnotated(node, BODY_FIELDS, context),
  });
  return context.places.note(body, node);
}

export function readResponses(operation: Node, context: Context): Response[] {
  const responses = new Map<string, Response>();
  const entries = readFields(operation.get("responses"), context).filter(({ key }) => !key.startsWith("x-"));
  for (const entry of entries) {
    const status = entry.key === "default" ? entry.key : entry.key.toUpperCase();
    if (context.spellOut && status === "default" && entry.get("$ref").value === ROUTER_ERROR.ref) continue;
    if (!isStatus(status)) {
      const help = "use a code, a range such as 4XX, or `default`";
      context.reporter.warning("bad-status", `\`${entry.key}\` is not a status; the response is left out`, entry.name, {
        help,
      });
      continue;
    }
    const response = readResponseAt(entry, status, operation, context);
    if (response) responses.set(status, withExceptions(response, entry, operation, context));
  }
  if (entries.length === 0) {
    const message = "the operation declares no response; it may answer with any status and any JSON";
    context.reporter.warning("no-responses", message, operation.get("responses"), { help: "declare its responses" });
  }
  return sortResponses([...responses.values()]);
}

export function readResponseAt(use: Node, status: string, operation: Node, context: Context): Response | undefined {
  const followed = context.references.follow(use);
  if (!followed) return undefined;
  const { node, component, description } = withOverride(use, followed);
  const response = compact({ status, component, ...readResponse(node, status, description, operation, context) });
  return context.places.note(response, node);
}

/** The exceptions that a response lists, as long as it still is what they make together. */
function withExceptions(response: Response, entry: Node, operation: Node, context: Context): Response {
  const list = entry.get(X.exceptions);
  if (!list.exists || response.component !== undefined) return response;
  const [first, ...others] =
    context.reporter.aside("the list of exceptions", list, () =>
      readItems(list, context).flatMap((item) => readResponseAt(item, response.status, operation, context) ?? []),
    ) ?? [];
  const merged = first && mergeResponses([first, ...others]);
  if (!merged?.exceptions || !isDeepStrictEqual(omit(merged, ["exceptions"]), response)) return response;
  return Object.assign(response, { exceptions: merged.exceptions });
}

function readResponse(
  node: Node,
  status: string,
  override: string | undefined,
  operation: Node,
  context: Context,
): Omit<Response, "status"> {
  const swagger = context.dialect === "2.0";
  const annotated = readAnnotated(node, swagger ? SWAGGER_RESPONSE_FIELDS : RESPONSE_FIELDS, context);
  const links = readShared(node.get("links"), "links", context);
  let content: Content[];
  if (status === "101" && opensSocket(operation)) content = socketContent(operation, "sends", context);
  else content = swagger ? swaggerContent(node, operation, context) : readContents(node.get("content"), context);
  return {
    description: override ?? readText(node.get("description"), context) ?? statusText(status),
    headers: readFields(node.get("headers"), context).flatMap((entry) => readHeader(entry, context)),
    content,
    ...annotated,
    extras: links ? { ...annotated.extras, links } : annotated.extras,
  };
}

function swaggerContent(response: Node, operation: Node, context: Context): Content[] {
  const schema = response.get("schema");
  const examples = response.get("examples");
  if (!schema.exists && !nonEmpty(examples.fields())) return [];
  return readSwaggerResponse(operation, schema, examples, context);
}

export function readHeader(entry: Node, context: Context): Parameter[] {
  const followed = context.references.follow(entry);
  if (!followed) return [];
  const cookies = followed.node.get(X.cookies);
  const declared = cookies.exists
    ? collectParameters([cookies], context)
    : [{ name: entry.key, in: "header", ...withOverride(entry, followed) }];
  return declared.flatMap((header) => readParameter(header, context) ?? []);
}
