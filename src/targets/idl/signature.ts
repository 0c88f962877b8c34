import { isDeepStrictEqual } from "node:util";
import { omit } from "../../hir/json.js";
import type { Argument, Body, Operation, Parameter, Property, Type } from "../../hir/model.js";
import { fieldsType, isWebSocket, successOf } from "../../hir/operations.js";
import { ANY, objectOf, orNull } from "../../hir/type-table.js";
import { defaultSource, defaultVerb, RETURN_FIELD } from "../../vocabulary/idl-http.js";
import { contentMarks, declaredType, standardItem } from "./contents.js";
import { writeMember } from "./declarations.js";
import { declareBody, direction, type Slot, writeParameter, writeWholeBody } from "./parameters.js";
import { identifier, literal } from "./text.js";
import { bare, declare, lessImplied, nested, spell } from "./types.js";
import { annotatedArguments, named, type Writer } from "./writer.js";

/** A method's two messages, as IDL. */
export interface Signature {
  returns: string;
  parameters: string[];
  /** The annotations for the stream, if it is one. */
  streamMarks: string[];
  marks: string[];
  /** The verb that the method has without an annotation. */
  usualVerb: string;
}

type Stream = { kind: "bidi_stream" } | { kind: "server_stream" | "client_stream"; item: Type; codec?: "sse" };

const inBody = (argument: Argument): boolean =>
  argument.direction !== "out" && (argument.in === "field" || argument.in === "body");
const isOutputField = (argument: Argument): boolean =>
  argument.direction !== "in" && argument.in !== "header" && argument.in !== "cookie";

/** A stream that XIDL's annotations describe. Any other is written as a body with the media type of a stream. */
function streamOf(operation: Operation, isShared: boolean): Stream | undefined {
  const { body, signature, method } = operation;
  if (isWebSocket(operation)) return { kind: "bidi_stream" };
  const sent = (!isShared && successOf(operation)?.content) || [];
  const [lines, events] = [standardItem(sent, "ndjson"), standardItem(sent, "sse")];
  const item = lines ?? events;
  if (item && method !== "HEAD" && !signature.some(isOutputField))
    return { kind: "server_stream", item, codec: events && "sse" };
  const received =
    body && isDeepStrictEqual(omit(body, ["content"]), { required: true }) && standardItem(body.content, "ndjson");
  const inputs = signature.filter(inBody);
  return received && (inputs.length > 1 || inputs[0]?.in === "body")
    ? { kind: "client_stream", item: received }
    : undefined;
}

/** `shared` names the response that the method returns, which then has all of its outputs. */
export function writeSignature(
  operation: Operation,
  hint: string,
  shared: string | undefined,
  writer: Writer,
): Signature {
  const stream = streamOf(operation, shared !== undefined);
  const { body } = operation;
  const fallback = defaultSource(operation.method, stream?.kind);
  const variables = operation.parameters.filter((parameter) => parameter.in === "path").map(({ name }) => name);
  const received = body && (declaredType(body.content, writer) ?? ANY);
  const outputs: Property[] = [];

  const own = splitMismatches(operation).filter((argument) => shared === undefined || argument.direction === "in");
  const isSharedBody = body?.component !== undefined && own.some((argument) => argument.in === "body");

  const parameters = own.map((argument) => {
    const { name, direction: keyword, wire = name } = argument;
    const source = argument.in === "field" ? "body" : argument.in;
    const usual = keyword === "out" ? "body" : variables.includes(wire) ? "path" : fallback;
    const renamed = wire !== name && literal(wire);
    const marks =
      source === usual && (!renamed || source === "body")
        ? renamed
          ? [writer.mark("rename", renamed)]
          : []
        : [writer.mark(source, renamed)];
    const slot: Slot = { name, keyword, marks, hint: `${hint} ${name}` };
    if (argument.in === "body") {
      if (isSharedBody) return `${declareBody(body, writer)} ${identifier(name)}`;
      if (stream?.kind !== "client_stream") return writeWholeBody(body as Body, received ?? ANY, slot, writer);
      return declare(spell({ kind: "array", items: stream.item }, hint, writer), name, marks, writer);
    }
    const parameter = parameterOf(argument, operation);
    const field = parameter ? asField(parameter, writer) : fieldOf(argument, operation);
    if (isOutputField(argument)) outputs.push(field);
    return parameter
      ? writeParameter(parameter, slot, writer)
      : writeMember(field, name, marks, hint, writer, direction(keyword));
  });

  const result = shared
    ? { returns: shared, marks: [] }
    : writeResult(operation, stream, outputs, `${hint} result`, writer);
  const consumes =
    body && !isSharedBody && stream?.kind !== "client_stream"
      ? requestMarks(operation, body, received, `${hint} body`, writer)
      : [];
  return {
    returns: result.returns,
    parameters,
    streamMarks: stream
      ? [writer.mark(stream.kind), ...writer.valued("stream_codec", "codec" in stream ? stream.codec : undefined)]
      : [],
    marks: [...consumes, ...result.marks],
    usualVerb: defaultVerb(stream?.kind),
  };
}

/** An `inout` header whose two directions were edited apart becomes two parameters. */
function splitMismatches(operation: Operation): Argument[] {
  return operation.signature.flatMap((argument): Argument[] => {
    const output: Argument = { ...argument, name: `${argument.name}_out`, direction: "out" };
    const isSplit =
      argument.direction === "inout" &&
      !isOutputField(argument) &&
      !isDeepStrictEqual(parameterOf(argument, operation), parameterOf(output, operation));
    return isSplit ? [{ ...argument, direction: "in" }, output] : [argument];
  });
}

function parameterOf({ direction: keyword, in: place, wire }: Argument, operation: Operation): Parameter | undefined {
  const candidates = keyword === "out" ? (successOf(operation)?.headers ?? []) : operation.parameters;
  return candidates.find((parameter) => parameter.in === place && parameter.name === wire);
}

function fieldOf({ direction: keyword, wire = "" }: Argument, operation: Operation): Property {
  const holder = keyword === "out" ? successOf(operation) : operation.body;
  return (
    declaredFields(holder?.content).find(({ name }) => name === wire) ?? { name: wire, required: false, type: ANY }
  );
}

function declaredFields(content: Body["content"] = []): Property[] {
  return fieldsType({ required: true, content: content.slice(0, 1) })?.properties ?? [];
}

/** What an `inout` parameter is in the response's body. */
function asField({ name, required, type }: Parameter, writer: Writer): Property {
  return { name, required, type: required || writer.absent ? type : orNull(type) };
}

function requestMarks(
  operation: Operation,
  body: Body,
  type: Type | undefined,
  hint: string,
  writer: Writer,
): string[] {
  const fields = operation.signature
    .filter((argument) => argument.in === "field" && inBody(argument))
    .map((argument) => fieldOf(argument, operation));
  const declared = fields.length > 0 ? objectOf(fields.map((field) => omit(field, ["identifier"]))) : type;
  if (isWebSocket(operation)) return socketMarks("Consumes", body.content, declared, hint, writer);
  const marks = contentMarks("Consumes", body.content, declared, hint, writer);
  const { description, required, component } = body;
  const own = [
    description !== undefined && literal(description),
    named("required", required === fields.some((field) => field.required) ? undefined : required),
    named("shared", component),
    ...annotatedArguments(body),
  ];
  return fields.length > 0 && own.some(Boolean) ? [...marks, writer.mark("request_body", ...own)] : marks;
}

function socketMarks(
  name: string,
  content: Body["content"],
  declared: Type | undefined,
  hint: string,
  writer: Writer,
): string[] {
  return isDeepStrictEqual(content[0]?.type, declared) ? [] : contentMarks(name, content, declared, hint, writer);
}

function writeResult(
  operation: Operation,
  stream: Stream | undefined,
  outputs: Property[],
  hint: string,
  writer: Writer,
): Pick<Signature, "returns" | "marks"> {
  const { content = [] } = successOf(operation) ?? {};
  if (stream?.kind === "server_stream") return { returns: `sequence<${nested(stream.item, hint, writer)}>`, marks: [] };
  const isSocket = stream?.kind === "bidi_stream";
  const isObject = isSocket || outputs.length > 0;
  const type = operation.method === "HEAD" || isObject ? undefined : declaredType(content, writer);
  const returned = isObject
    ? declaredFields(content).find(({ name }) => name === RETURN_FIELD)
    : type && { name: RETURN_FIELD, required: writer.absent || !type.nullable, type };
  const declared = isObject
    ? objectOf([...(returned ? [returned] : []), ...outputs].map((field) => omit(field, ["identifier"])))
    : type;
  return {
    returns: returned ? bare(lessImplied(returned.type, returned.required, writer), hint, writer) : "void",
    marks: [
      ...(isSocket ? socketMarks : contentMarks)("Produces", content, declared, hint, writer),
      ...writer.flag("optional", returned?.required === false || undefined),
    ],
  };
}
