import { compact, groupBy } from "../../../hir/json.js";
import type { Content, Response, Type } from "../../../hir/model.js";
import { sortResponses, statusText } from "../../../hir/operations.js";
import { ANY } from "../../../hir/type-table.js";
import { RETURN_FIELD } from "../../../vocabulary/idl-http.js";
import type { Token } from "../syntax/token.js";
import { type DefinitionOf, isVoid } from "../syntax/tree.js";
import type { Scope } from "../types/context.js";
import { type Field, optionalType } from "../types/members.js";
import { readType, typeOfArgument } from "../types/type.js";
import { bareContent } from "./bare-scalars.js";
import { readContents } from "./contents.js";
import { type Exceptions, readStatus } from "./exceptions.js";
import { fieldsObject, headersOf, outputField } from "./messages.js";
import { checkDistinct } from "./parameters.js";
import type { Method } from "./request.js";
import { itemOf, streamContents } from "./streams.js";

interface Placed {
  response: Response;
  at: Token;
}

export function readResponses(
  node: DefinitionOf<"operation">,
  method: Method,
  exceptions: Exceptions,
  scope: Scope,
): Response[] {
  const { context } = scope;
  const success = readSuccess(node, method, scope);
  const simple = method.annotations.takeAll("responds").map((use): Placed => {
    const status = readStatus(use) ?? "default";
    const content = readContents(undefined, typeOfArgument(use.get("type"), use.scope), context);
    return {
      at: use.at,
      response: { status, description: use.text(use.get("description")) ?? statusText(status), headers: [], content },
    };
  });
  const raised = node.raises.flatMap((use): Placed[] =>
    exceptions.raise(use, scope).map((response) => ({ response, at: use.at })),
  );
  const others = [...groupBy([...simple, ...raised], ({ response }) => response.status)].map(([status, group]) => {
    if (status === success?.status) {
      const details = {
        help: "give one of them another status",
        related: { message: "the method's own result has it", at: node.name },
      };
      context.reporter.error("duplicate-status", `the status ${status} is declared twice`, group[0].at, details);
    }
    return context.places.note(merge(group.map(({ response }) => response)), group[0].at);
  });
  return sortResponses(success ? [success, ...others] : others);
}

/** Exceptions with one status are one response, whose body is any of theirs, each with its name as the title. */
function merge([first, ...others]: Response[]): Response {
  const all = [first as Response, ...others];
  if (others.length === 0) return first as Response;
  const content = [
    ...groupBy(
      all.flatMap((response) => response.content),
      ({ mediaType }) => mediaType,
    ).values(),
  ].map((forms): Content => {
    const types = [
      ...forms.map((form) => titled(form.type ?? ANY, all.find(({ content }) => content.includes(form))?.component)),
      ...(all.some((response) => response.content.length === 0) ? [{ kind: "object" } as const] : []),
    ];
    return forms[0].codec === "binary" || types.length === 1
      ? forms[0]
      : { ...forms[0], type: { kind: "any", anyOf: types } };
  });
  const headers = [
    ...groupBy(
      all.flatMap((response) => response.headers),
      (header) => `${header.in} ${header.name}`,
    ).values(),
  ]
    .map((same) => ({ ...same[0], required: same.length === all.length && same.every(({ required }) => required) }))
    .sort((a, b) => Number(a.in === "cookie") - Number(b.in === "cookie"));
  return {
    status: (first as Response).status,
    description: [...new Set(all.map(({ description }) => description))].join("\n\n"),
    headers,
    content,
  };
}

function titled(type: Type, title: string | undefined): Type {
  return title === undefined ? type : { ...type, title };
}

function readSuccess(node: DefinitionOf<"operation">, method: Method, scope: Scope): Response | undefined {
  const { context } = scope;
  const outputs = method.parts.filter(({ direction }) => direction !== "in");
  checkDistinct(
    outputs.filter(({ source }) => source === "header" || source === "cookie"),
    false,
    context,
  );
  const content = readResult(
    node,
    method,
    outputs.flatMap((part) => outputField(part, context) ?? []),
    scope,
  );
  const headers = headersOf(outputs);
  const use = method.annotations.take("status");
  const isSocket = method.stream?.kind === "bidi_stream";
  if (use?.get()?.at.text === "none") {
    return content.length + headers.length === 0
      ? undefined
      : use.fail("a method without a success has no outputs", "make it `void`, or give it a status");
  }
  const status = (use?.get() && readStatus(use)) ?? (isSocket ? "101" : content.length > 0 ? "200" : "204");
  if (isSocket ? status !== "101" : !status.startsWith("2"))
    use?.fail(
      `${status} is not the status of a success`,
      "declare it with @responds, and write @status(none) if there is no success",
      use.get()?.at,
    );
  return compact({
    status,
    description: use?.text(use.get("description")) ?? statusText(status),
    headers,
    content,
    component: use?.text(use.get("shared")),
    ...use?.annotated(),
  });
}

function readResult(
  { returns }: DefinitionOf<"operation">,
  { annotations, stream, bare, stated, policies }: Method,
  fields: Field[],
  scope: Scope,
): Content[] {
  const { context } = scope;
  const declared = isVoid(returns) ? undefined : readType(returns, scope);
  const isServerStream = stream?.kind === "server_stream";
  const isSocket = stream?.kind === "bidi_stream";
  const required = !(declared && annotations.flag("optional"));
  let type: Type | undefined = declared && isServerStream ? itemOf(declared, stream, context) : declared;
  if (type && !required) type = optionalType(type, returns.at, context);
  const isLoneResult =
    fields.length === 0 && !isServerStream && !isSocket && !policies.produces && required && !type?.nullable;
  const text = bareContent(bare.output ? fields[0]?.type : isLoneResult ? type : undefined, context);
  if (text) return text;
  if (fields.length > 0 || isSocket)
    type = fieldsObject(
      [...(type ? [{ at: returns.at, name: RETURN_FIELD, required, type }] : []), ...fields],
      context,
    );
  if (isServerStream && !type)
    context.reporter.error("empty-stream", "the server stream has no items", stream.at, { help: "return their type" });
  if (isServerStream || isSocket)
    return streamContents(stream, type ?? ANY, type === declared, stated.produces, context);
  const content = readContents(policies.produces, type, context);
  for (const { name, at } of content.length === 0 ? (stated.produces ?? []) : []) {
    context.reporter.warning("misplaced-annotation", `@${name} has no effect on a method without a result`, at, {
      help: "remove it",
    });
  }
  return content;
}
