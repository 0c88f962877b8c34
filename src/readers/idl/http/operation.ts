import { compact, nonEmpty } from "../../../hir/json.js";
import type { Argument, Operation, Route, Trigger } from "../../../hir/model.js";
import { defaultIdentifiers, qualify } from "../../../hir/names.js";
import { triggerRoute } from "../../../hir/routes.js";
import { defaultSource, defaultVerb, operationName, withHeaders } from "../../../vocabulary/idl-http.js";
import type { Token } from "../syntax/token.js";
import { type DefinitionOf, isVoid } from "../syntax/tree.js";
import { Annotations } from "../types/annotations.js";
import type { Scope } from "../types/context.js";
import { distinctMembers, readRenaming } from "../types/members.js";
import { findBareParts } from "./bare-scalars.js";
import { bind, checkDistinct, isInHeaders } from "./binding.js";
import type { Exceptions } from "./exceptions.js";
import { readParts } from "./messages.js";
import { type Policies, readPolicies } from "./policies.js";
import { isWhole, type Method, readBody } from "./request.js";
import { readResponses } from "./responses.js";
import { bindRoutes, type Routing, readRouting } from "./routes.js";
import type { Schemes, Security } from "./security.js";
import { readStream } from "./streams.js";

/** What the methods of one interface have in common. */
export interface Surroundings {
  scope: Scope;
  group: string;
  policies: Policies;
  /** The contract's default. */
  security: Security;
  schemes: Schemes;
  exceptions: Exceptions;
}

export interface Placed {
  operation: Operation;
  at: Token;
  /** Where each route is written. */
  routesAt: Token[];
}

export function readOperation(node: DefinitionOf<"operation">, around: Surroundings): Placed {
  const { scope, group } = around;
  const { context } = scope;
  const annotations = new Annotations(node, scope);
  const stream = readStream(annotations, context);
  const routing = readRouting(annotations, context);
  const verb = routing.verb?.method ?? defaultVerb(stream?.kind);
  const fallback = defaultSource(verb, stream?.kind);
  const binding = { templates: routing.templates, fallback, rename: readRenaming(annotations) } as const;
  const bound = distinctMembers(node.parameters, "parameter", context).map((parameter) =>
    bind(parameter, binding, scope),
  );
  checkDistinct(
    bound.filter(({ direction }) => direction !== "out"),
    true,
    context,
  );
  const templates = bindRoutes(routing.templates, bound, node.name, context);
  const stated = readPolicies(annotations, around.schemes);
  const policies = { ...around.policies, ...stated };
  const parts = readParts(bound, context);
  const { input, output } = findBareParts(node, parts, policies, context);
  // The items of a stream stay JSON.
  const isWholeBody = (streaming: string): boolean => ![streaming, "bidi_stream"].includes(stream?.kind ?? "");
  const bare = {
    input: isWholeBody("client_stream") ? input : undefined,
    output: isWholeBody("server_stream") ? output : undefined,
  };
  const result = around.exceptions.returned(node.returns, scope);
  const method: Method = { annotations, parts, stream, bare, result, stated, policies };
  checkVerb(routing, node, method, scope);

  const trigger = readTrigger(annotations, node.name.text);
  const id =
    annotations.text("operation_id") ?? (context.plainIds || trigger ? node.name.text : qualify(group, node.name.text));
  const name = trigger ? id : operationName(id, node.name.text, group);
  // The receiver of a callback is not bound by the API's own default security.
  const security = policies.security ?? (trigger?.operation === undefined ? around.security : { requirements: [] });
  const realm = annotations.text("realm") ?? security.realm;
  const shared = annotations.flag("shared_route") ? { shared: true as const } : {};
  const tags = annotations.take("tags");
  const operation = compact<Operation>({
    id,
    name,
    summary: annotations.text("summary"),
    description: annotations.doc(),
    tags: nonEmpty(tags?.list.flatMap((item) => tags.texts(item))),
    deprecated: policies.deprecated || undefined,
    method: verb,
    routes: trigger
      ? [triggerRoute(trigger)]
      : (templates.map(({ route }) => ({ ...route, ...shared })) as [Route, ...Route[]]),
    parameters: method.parts.flatMap(({ parameter, direction }) => (parameter && direction !== "out" ? parameter : [])),
    body: readBody(method, context),
    responses: readResponses(node, method, around.exceptions, scope),
    security: security.requirements,
    realm: realm === name ? undefined : realm,
    cors: policies.cors,
    signature: withHeaders(signatureOf(method), result?.headers ?? []),
    trigger,
    ...annotations.annotated("a method"),
  });
  context.places.note(operation, node.name);
  return { operation, at: node.name, routesAt: templates.map(({ at }) => at) };
}

function checkVerb(
  { verb }: Routing,
  { returns }: DefinitionOf<"operation">,
  { parts, stream, result }: Method,
  { context: { reporter } }: Scope,
): void {
  const output =
    isVoid(returns) || result ? parts.find((part) => part.direction !== "in" && !isInHeaders(part))?.name : returns.at;
  if (verb?.method === "HEAD" && output) {
    const details = {
      help: "make it `void` with no `out` parameters but headers, or use @get",
      related: { message: "HEAD is given here", at: verb.at },
    };
    reporter.error("head-with-output", "a HEAD response has no body for this output", output, details);
  }
  if (verb && verb.method !== "GET" && stream?.kind === "bidi_stream") {
    reporter.error("verb-conflict", "a WebSocket is opened with GET", verb.at, {
      help: "use @get or @path",
      related: { message: "the stream is declared here", at: stream.at },
    });
  }
}

function readTrigger(annotations: Annotations, method: string): Trigger | undefined {
  const use = annotations.take("webhook", "callback");
  if (!use) return undefined;
  const name = use.text(use.get("name")) ?? method;
  return use.name === "webhook"
    ? { name }
    : { name, operation: use.text(use.need("operation")) ?? "", url: use.text(use.need("url")) ?? "" };
}

function signatureOf(method: Method): Argument[] {
  const names = defaultIdentifiers(method.parts.map(({ name }) => name.text));
  return method.parts.flatMap((part, index): Argument[] => {
    const { source, wire } = part;
    const name = names[index] ?? "";
    // An output that is the whole body is the method's result.
    const direction = part === method.bare.output ? "in" : part.direction;
    if (part.direction === "out" && direction === "in") return [];
    if (!isWhole(part, method)) return [{ name, direction, in: source === "body" ? "field" : source, wire }];
    return [
      { name, direction: "in", in: "body" },
      ...(direction === "inout" ? [{ name: `${name}_out`, direction: "out", in: "field", wire } as const] : []),
    ];
  });
}
