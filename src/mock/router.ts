import type { Router } from "@koa/router";
import { mapValues } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { codingOf } from "../runtime/core/bodies/coding.js";
import { ALL_CODECS } from "../runtime/core/codecs/all.js";
import type { OperationDescriptor } from "../runtime/core/descriptors.js";
import type { HttpError, ValidationIssue } from "../runtime/core/http-error.js";
import { DEFAULT_LIMITS } from "../runtime/core/limits.js";
import { fullEngine } from "../runtime/core/schema/modules/all.js";
import { BUILT_IN } from "../runtime/node/codecs.js";
import { Lifetime } from "../runtime/server/lifetime.js";
import { createRouter } from "../runtime/server/operations/create-router.js";
import type { Context, Settings } from "../runtime/server/options.js";
import { Responder } from "../runtime/server/response/respond.js";
import { converse } from "../runtime/server/response/websocket.js";
import { messageOf } from "../source/format-diagnostics.js";
import { Answerer, type MockState } from "./answer.js";
import type { MockContract, MockOperation } from "./contract.js";
import { responsesOf } from "./responses.js";
import { Sampler } from "./sampler.js";

const CODECS = { ...ALL_CODECS, ...BUILT_IN, websocket: converse };
const SETTINGS: Settings = { limits: DEFAULT_LIMITS, security: {} };

/** The router that generated code would make, with answers for handlers. Any credential that is there is accepted. */
export function createMockRouter(
  { contract, operations }: MockContract,
  hir: Hir,
  { prefix, cors }: { prefix?: string; cors?: boolean },
): Router<MockState> {
  const sampler = new Sampler(contract);
  const shared = { engine: fullEngine(contract, SETTINGS), limits: DEFAULT_LIMITS, codecs: CODECS };
  const made = new Map<string, { answerer: Answerer; responder: Responder }>();
  // On first use, like the router's own endpoints.
  const endpoint = (name: string): { answerer: Answerer; responder: Responder } => {
    const known = made.get(name);
    if (known) return known;
    const descriptor = contract.operations[name] as OperationDescriptor;
    const responder = new Responder(descriptor, codingOf("response", name, shared, SETTINGS), SETTINGS);
    const responses = responsesOf(operations.get(name) as MockOperation, responder.responses.all, hir);
    made.set(name, { answerer: new Answerer(responses, sampler), responder });
    return endpoint(name);
  };
  const api = mapValues(contract.operations, (_, name) => (request: object, { koa }: Context<MockState>) => {
    koa.state.operation = name;
    return endpoint(name).answerer.answer(request, koa);
  });
  return createRouter<MockState>(contract, CODECS, api, {
    prefix,
    security: mapValues(contract.securitySchemes ?? {}, () => () => true),
    websocketOrigins: cors ? ["*"] : [],
    onError(error, koa) {
      // Of a request that no route takes, the status says all.
      if (!koa.routerName) return;
      koa.state.note = explain(error);
      const { answerer, responder } = endpoint(koa.routerName);
      const refusal = answerer.refuse(error, koa);
      // What `onError` returns is sent as JSON, and a declared response may have any media type.
      if (refusal) responder.send(refusal, new Lifetime(koa));
    },
  });
}

function explain({ message, details, cause }: HttpError): string {
  if (cause !== undefined) return messageOf(cause);
  if (!Array.isArray(details)) return message;
  return (details as ValidationIssue[]).map((issue) => `${issue.in}${issue.pointer} ${issue.message}`).join("; ");
}
