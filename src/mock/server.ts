import type { RouterContext } from "@koa/router";
import Koa, { type Next } from "koa";
import type { Hir } from "../hir/model.js";
import { basePathOf } from "../hir/routes.js";
import { type Serving, serve } from "../runtime/server/hosting/serve.js";
import type { MockState } from "./answer.js";
import { describeContract } from "./contract.js";
import { admitAnyPage } from "./cors.js";
import { type DocsPage, docsFor } from "./docs.js";
import { readPreferences } from "./preferences.js";
import { createMockRouter } from "./router.js";

const REASON_HEADER = "X-Mock-Reason";
/** Clients and proxies refuse a response whose headers pass a few kilobytes. */
const LONGEST_REASON = 1000;

type Step = (koa: RouterContext<MockState>, next: Next) => unknown;
/** The middleware that is made from a contract. */
type Steps = Partial<Record<"docs" | "hint" | "preferences" | "routes" | "allowedMethods", Step>>;

export interface MockOptions {
  prefix?: string;
  /** Admit a page of any origin, whatever the contract says. */
  cors: boolean;
  /** Gets one line for each request, but for those of the docs page. */
  log(line: string): void;
}

export interface Mocked {
  hir: Hir;
  /** Writes the same contract as OpenAPI, for the docs page. */
  document: () => Promise<object>;
  int64?: "number" | "bigint";
}

/** Serves one contract at a time. A request or a stream that is under way keeps the one with which it began. */
export class MockServer {
  readonly #options: MockOptions;
  #steps: Steps = {};

  constructor(options: MockOptions) {
    this.#options = options;
  }

  /** Takes a contract in place of the last one, which stays if this throws. */
  load({ hir, document, int64 }: Mocked): DocsPage {
    const described = describeContract(hir, int64);
    const api = createMockRouter(described, hir, this.#options);
    const docs = docsFor(api, described.contract, document, this.#options.prefix);
    this.#steps = {
      docs: docs.routes,
      hint: this.#options.prefix === undefined ? hintAtPrefix(basePathOf(hir.servers[0])) : undefined,
      preferences: readPreferences(described.contract),
      routes: api.routes(),
      allowedMethods: api.allowedMethods(),
    };
    return docs.page;
  }

  listen(address: { port: number; host: string }): Promise<Serving> {
    const current =
      (name: keyof Steps): Step =>
      (koa, next) => {
        const step = this.#steps[name];
        return step ? step(koa, next) : next();
      };
    const app = new Koa<MockState, RouterContext<MockState>>();
    // The router's `onError` has put it in the log already.
    app.silent = true;
    // Before CORS, so that no page of another origin can read the whole contract.
    app.use(current("docs"));
    app.use(this.#logRequest);
    if (this.#options.cors) app.use(admitAnyPage);
    app.use(tellReason);
    app.use(current("hint"));
    app.use(current("preferences"));
    return serve(
      { routes: () => current("routes"), allowedMethods: () => current("allowedMethods") },
      { ...address, app },
    );
  }

  readonly #logRequest: Step = async (koa, next) => {
    await next();
    // The query is left out: it may hold a key.
    const line = [koa.method, koa.path, koa.status, koa.state.operation].filter(Boolean).join(" ");
    this.#options.log(koa.state.note ? `${line}: ${koa.state.note}` : line);
  };
}

/** A front end is often set up with the URL of the contract's server, path and all. */
function hintAtPrefix(base: string): Step {
  return async (koa, next) => {
    await next();
    if (base !== "" && koa.status === 404 && !koa.routerName && koa.path.startsWith(`${base}/`))
      koa.state.note = `no route has this path; --prefix ${base} puts the routes under the server's path`;
  };
}

/** A declared response has no room for the reason, so a header has it, with all but ASCII percent-encoded. */
async function tellReason(koa: RouterContext<MockState>, next: Next): Promise<void> {
  await next();
  const text = koa.state.note?.replace(/[^\x20-\x7e]+/g, (run) =>
    Buffer.from(run).toString("hex").replace(/../g, "%$&"),
  );
  if (text) koa.set(REASON_HEADER, text.length > LONGEST_REASON ? `${text.slice(0, LONGEST_REASON)}...` : text);
}
