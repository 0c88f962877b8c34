import { isDeepStrictEqual } from "node:util";
import type { Operation, Response } from "../../hir/model.js";
import { isWebSocket, statusText, successOf } from "../../hir/operations.js";
import { successStatus } from "../../vocabulary/idl-http.js";
import { deprecationMark } from "./keywords.js";
import { type Responses, statusLiteral } from "./responses.js";
import { routeMarks } from "./routes.js";
import { type Signature, writeSignature } from "./signature.js";
import { identifier, listed, literal } from "./text.js";
import { annotatedArguments, named, type Writer } from "./writer.js";

/** A method in parts, which may yet be folded into an attribute. */
export interface Method extends Pick<Signature, "returns" | "parameters" | "streamMarks"> {
  operation: Operation;
  name: string;
  doc: string[];
  /** What an attribute cannot say: its routes are implied, and it has no word for the rest. */
  routeMarks: string[];
  ownMarks: string[];
  /** What an attribute can say for all of its accessors. */
  commonMarks: string[];
  raises: string[];
}

/** What an interface has decided about one of its methods. */
export interface Standing {
  name: string;
  /** The id that it has without an annotation. */
  usualId: string;
  /** Security and CORS, where they differ from the interface's. */
  policyMarks: string[];
}

export function planMethod(
  operation: Operation,
  { name, usualId, policyMarks }: Standing,
  declared: Responses,
  writer: Writer,
): Method {
  const { id, summary, description, tags, deprecated, responses, trigger } = operation;
  const shared = declared.returned(operation);
  const { usualVerb, marks, ...signature } = writeSignature(operation, name, shared?.name, writer);
  const success = successOf(operation);
  const others = declared.failures(
    responses.filter((response) => response !== success),
    name,
  );
  const triggered =
    trigger &&
    (trigger.operation === undefined
      ? writer.mark("webhook", trigger.name !== name && literal(trigger.name))
      : writer.mark(
          "callback",
          literal(trigger.name),
          named("operation", trigger.operation),
          named("url", trigger.url),
        ));
  return {
    ...signature,
    operation,
    name,
    doc: writer.doc(description),
    routeMarks: [...(triggered ? [triggered] : []), ...routeMarks(operation, name, usualVerb, writer)],
    ownMarks: [
      ...writer.valued("operation_id", id === usualId ? undefined : id),
      ...marks,
      ...(shared?.marks ?? statusMarks(success, isWebSocket(operation), writer)),
    ],
    commonMarks: [
      ...writer.valued("summary", summary),
      ...(tags ? [writer.mark("tags", ...tags.map((tag) => literal(tag)))] : []),
      ...(deprecated ? [deprecationMark(deprecated, writer)] : []),
      ...policyMarks,
      ...others.marks,
      ...writer.annotated(operation),
    ],
    raises: others.raises,
  };
}

function statusMarks(success: Response | undefined, isSocket: boolean, writer: Writer): string[] {
  if (!success) return [writer.mark("status", "none")];
  const { status, description, content, component } = success;
  const rest = [
    description !== statusText(status) && literal(description),
    named("shared", component),
    ...annotatedArguments(success),
  ];
  const usual = isSocket ? "101" : successStatus(content);
  return status === usual && !rest.some(Boolean) ? [] : [writer.mark("status", statusLiteral(status), ...rest)];
}

const raising = (keyword: string, list: readonly string[]): string =>
  list.length > 0 ? listed(` ${keyword} (`, list, ")") : "";

export function printMethod(method: Method): string {
  const { doc, routeMarks, streamMarks, ownMarks, commonMarks, returns, name, parameters, raises } = method;
  const call = listed(`${returns} ${identifier(name)}(`, parameters, ")");
  return [
    ...doc,
    ...routeMarks,
    ...streamMarks,
    ...ownMarks,
    ...commonMarks,
    `${call}${raising("raises", raises)};`,
  ].join(" ");
}

/** The attribute that the first few of some methods stand for, and how many those are. */
export function foldAttribute(
  [get, ...rest]: readonly Method[],
  writer: Writer,
): { text: string; count: number } | undefined {
  const attribute = get?.operation.accessor?.attribute;
  const isAccessor = (
    method: Method | undefined,
    role: string,
    returns: string,
    parameters: string[],
    streamMarks: string[] = [],
  ): method is Method =>
    method !== undefined &&
    method.routeMarks.length === 1 &&
    isDeepStrictEqual(
      [
        method.operation.accessor,
        method.name,
        method.doc,
        method.ownMarks,
        method.commonMarks,
        method.returns,
        method.parameters,
        method.streamMarks,
      ],
      [
        { attribute, role },
        `${role}_attribute_${attribute}`,
        get?.doc,
        [],
        get?.commonMarks,
        returns,
        parameters,
        streamMarks,
      ],
    );
  if (attribute === undefined || get?.returns === "void" || !isAccessor(get, "get", get?.returns ?? "", []))
    return undefined;
  const declared = `${get.returns} ${identifier(attribute)}`;
  const set = isAccessor(rest[0], "set", "void", [declared]) ? rest.shift() : undefined;
  const watched = [writer.mark("server_stream"), ...writer.valued("stream_codec", "sse")];
  const isWatched =
    isAccessor(rest[0], "watch", `sequence<${get.returns}>`, [], watched) &&
    isDeepStrictEqual(rest[0].raises, get.raises);
  const raises = set
    ? raising("getraises", get.raises) + raising("setraises", set.raises)
    : raising("raises", get.raises);
  const lines = [
    ...get.doc,
    ...watched.slice(0, Number(isWatched)),
    ...get.commonMarks,
    `${set ? "" : "readonly "}attribute ${declared}${raises};`,
  ];
  return { text: lines.join(" "), count: 1 + Number(set !== undefined) + Number(isWatched) };
}
