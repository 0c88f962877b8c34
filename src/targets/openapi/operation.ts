import { isDeepStrictEqual } from "node:util";
import { compact, isObject, jsonObject, nonEmpty, omit } from "../../hir/json.js";
import type { Argument, Content, JsonObject, Operation, Route } from "../../hir/model.js";
import { defaultOperationName } from "../../hir/names.js";
import { defaultSignature, isWebSocket, successOf } from "../../hir/operations.js";
import { ROUTER_ERROR, scopesByScheme, X } from "../../vocabulary/openapi.js";
import type { Context } from "./context.js";
import { writeBody, writeParameter, writeResponse } from "./messages.js";

/** An operation at one of its routes. Each route after the first has an id of its own. */
export interface Listing {
  operation: Operation;
  group: string;
  route: Route;
  id: string;
}

export function writeOperation(listing: Listing, callbacks: JsonObject | undefined, context: Context): JsonObject {
  const { operation, group, route, id } = listing;
  const { name, summary, description, deprecated, parameters, body, security, cors, trigger, signature } = operation;
  const isFirst = id === operation.id;
  const isSocket = isWebSocket(operation);
  const usual = trigger?.operation === undefined ? context.hir.security : [];
  const { extras = {} } = operation;
  return context.object(
    operation,
    {
      operationId: id,
      tags: nonEmpty([...(group === "" ? [] : [group]), ...(operation.tags ?? [])]),
      summary,
      description,
      deprecated: deprecated && true,
      security: isDeepStrictEqual(security, usual) ? undefined : security.map(scopesByScheme),
      parameters: nonEmpty(parameters.map((parameter) => writeParameter(parameter, context))),
      requestBody: body && !isSocket ? writeBody(body, context) : undefined,
      responses: nonEmpty({
        ...writeResponses(operation, context),
        ...(isObject(extras.responses) && extras.responses),
      }),
      callbacks,
      [X.websocket]: isSocket ? writeSocket(operation, context) : undefined,
      [X.routeOf]: isFirst ? undefined : operation.id,
      [X.name]: !isFirst || trigger || name === defaultOperationName(id, group) ? undefined : name,
      [X.catchAll]: route.catchAll,
      [X.deprecated]: nonEmpty(deprecated),
      [X.cors]: cors && (cors.origins ?? true),
      [X.realm]: operation.realm,
      [X.signature]: isDeepStrictEqual(signature, defaultSignature(operation))
        ? undefined
        : signature.map(writeArgument),
    },
    omit(extras, ["responses"]),
  );
}

function writeResponses({ responses }: Operation, context: Context): JsonObject {
  const declared = Object.fromEntries(responses.map((response) => [response.status, writeResponse(response, context)]));
  return context.hir.spellOut ? { ...declared, default: declared.default ?? { $ref: ROUTER_ERROR.ref } } : declared;
}

function writeSocket(operation: Operation, { schemas }: Context): JsonObject {
  const schemaOf = ([first]: Content[] = []): unknown => first && (first.type ? schemas.of(first.type) : {});
  return jsonObject({ receives: schemaOf(operation.body?.content), sends: schemaOf(successOf(operation)?.content) });
}

function writeArgument({ name, direction, in: place, wire }: Argument): object {
  return compact({
    name,
    in: place === "field" ? undefined : place,
    wire: wire === name ? undefined : wire,
    direction: direction === "in" ? undefined : direction,
  });
}
