import { compact, groupBy } from "../../../hir/json.js";
import type { Content, Response, Type } from "../../../hir/model.js";
import { sortResponses, statusText } from "../../../hir/operations.js";
import { mergeResponses } from "../../../hir/shared.js";
import { ANY } from "../../../hir/type-table.js";
import { RETURN_FIELD, successStatus } from "../../../vocabulary/idl-http.js";
import type { Token } from "../syntax/token.js";
import { type DefinitionOf, isVoid } from "../syntax/tree.js";
import type { Scope } from "../types/context.js";
import { type Field, optionalType } from "../types/members.js";
import { readType, typeOfArgument } from "../types/type.js";
import { bareContent } from "./bare-scalars.js";
import { checkDistinct, isInHeaders } from "./binding.js";
import { readContents } from "./contents.js";
import { type Exceptions, readStatus } from "./exceptions.js";
import { fieldsObject, headersOf, outputField } from "./messages.js";
import { type Method, reportBesideShared, reportSharedStream } from "./request.js";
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
  const success = method.result
    ? readShared(method.result, method, node.returns.at, scope)
    : readSuccess(node, method, scope);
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
    return context.places.note(
      mergeResponses(group.map(({ response }) => response) as [Response, ...Response[]]),
      group[0].at,
    );
  });
  return sortResponses(success ? [success, ...others] : others);
}

/** A method that returns a shared response says no more of it than its status. */
function readShared(
  result: Response,
  { annotations, parts, stream, stated }: Method,
  at: Token,
  { context }: Scope,
): Response {
  const output = parts.find(({ direction }) => direction !== "in");
  if (output) {
    const details = {
      help: "make it a member of the response",
      related: { message: "the response is returned here", at },
    };
    context.reporter.error(
      "output-conflict",
      `\`${output.name.text}\` is an output beside a shared response`,
      output.name,
      details,
    );
  }
  if (stream && stream.kind !== "client_stream") reportSharedStream("response", stream, context);
  reportBesideShared("response", stated.produces ?? [], context);
  const use = annotations.take("status");
  const more = ["description", "shared", "extras", "annotations"].map((name) => use?.get(name)).find(Boolean);
  if (more)
    use?.fail(
      "beside a shared response, @status takes the status alone",
      "say the rest where the response is declared",
      more.at,
    );
  const status = (use && readStatus(use)) ?? result.status;
  if (!status.startsWith("2"))
    context.reporter.error("bad-argument", `${status} is not the status of a success`, use?.get()?.at ?? at, {
      help: "write @status(200), or raise the response",
    });
  return context.places.note({ ...result, status }, at);
}

function readSuccess(node: DefinitionOf<"operation">, method: Method, scope: Scope): Response | undefined {
  const { context } = scope;
  const outputs = method.parts.filter(({ direction }) => direction !== "in");
  checkDistinct(outputs.filter(isInHeaders), false, context);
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
  const status = (use?.get() && readStatus(use)) ?? (isSocket ? "101" : successStatus(content));
  if (isSocket ? status !== "101" : !status.startsWith("2"))
    use?.fail(
      `${status} is not the status of a success`,
      "declare it with @responds, and write @status(none) if there is no success",
      use.get()?.at,
    );
  const response = compact({
    status,
    description: use?.text(use.get("description")) ?? statusText(status),
    headers,
    content,
    component: use?.text(use.get("shared")),
    ...use?.annotated(),
  });
  return response.component === undefined
    ? response
    : context.places.note(response, use?.get("shared")?.at ?? node.name);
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
