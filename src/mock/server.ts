import Koa from "koa";
import { mapValues } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { ALL_CODECS } from "../runtime/core/codecs/all.js";
import type { HttpError, ValidationIssue } from "../runtime/core/http-error.js";
import type { Context } from "../runtime/server/options.js";
import { createRouter } from "../runtime/server/router.js";
import { type Serving, serve } from "../runtime/server/serve.js";
import { converse } from "../runtime/server/websocket.js";
import { messageOf } from "../source/format-diagnostics.js";
import type { WireOperation } from "../wire/operations.js";
import { Answerer, type MockState } from "./answer.js";
import { describeContract } from "./contract.js";
import { Sampler } from "./sampler.js";

const CODECS = { ...ALL_CODECS, websocket: converse };

export interface MockOptions {
  port?: number;
  host?: string;
  prefix?: string;
  int64?: "number" | "bigint";
  /** Gets one line for each request. */
  log(line: string): void;
}

/** Serves a contract through the runtime that generated code uses. Any credential that is there is accepted. */
export function serveMock(hir: Hir, { port, host, prefix, int64, log }: MockOptions): Promise<Serving> {
  const { contract, operations } = describeContract(hir, int64);
  const sampler = new Sampler(contract);
  const api = mapValues(contract.operations, (descriptor, name) => {
    const answerer = new Answerer(operations.get(name) as WireOperation, descriptor, hir, sampler);
    return (request: object, { koa }: Context<MockState>) => {
      koa.state.operation = name;
      return answerer.answer(request, koa);
    };
  });
  const router = createRouter<MockState>(contract, CODECS, api, {
    prefix,
    security: mapValues(contract.securitySchemes ?? {}, () => () => true),
    onError(error, koa) {
      // Of a request that no route takes, the status says all.
      if (koa.routerName) koa.state.note = explain(error);
    },
  });
  const app = new Koa<MockState>();
  // `onError` has put it in the log already.
  app.silent = true;
  app.use(async (koa, next) => {
    await next();
    // The query is left out: it may hold a key.
    const line = [koa.method, koa.path, koa.status, koa.state.operation].filter(Boolean).join(" ");
    log(koa.state.note ? `${line}: ${koa.state.note}` : line);
  });
  return serve(router, { port, host, app });
}

function explain({ message, details, cause }: HttpError): string {
  if (cause !== undefined) return messageOf(cause);
  if (!Array.isArray(details)) return message;
  return (details as ValidationIssue[]).map((issue) => `${issue.in}${issue.pointer} ${issue.message}`).join("; ");
}
