import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { Router, RouterContext } from "@koa/router";
import type { DefaultState } from "koa";
import type { Contract } from "../core/descriptors.js";
import type { Fields } from "../core/records.js";
import { fileOfPackage } from "../node/optional-packages.js";
import { asPrefix, prefixFor } from "../server/routing/layer-paths.js";
import { MiddlewareFirstRouter } from "../server/routing/middleware-first-router.js";
import { POLICY, pageOf, SCRIPT } from "./page.js";
import { pathAsSent, serversFor, withoutServers } from "./servers.js";

export interface DocsOptions {
  /** Where the page is; `/docs` by default. The contract is below it, at `openapi.json`. */
  path?: string | undefined;
  /** Goes before `path`, as in any router. */
  prefix?: string | undefined;
  /** The path before the API's routes, for where its router cannot be found. */
  server?: string | undefined;
}

const FILES = {
  "swagger-ui-bundle.js": "text/javascript",
  "swagger-ui.css": "text/css",
  "favicon-32x32.png": "image/png",
};

/** A router that serves Swagger UI, and `document` for it to show. */
export function createDocsRouter<State = DefaultState>(
  contract: Contract,
  document: object,
  options: DocsOptions = {},
): Router<State> {
  const { path = "/docs", prefix, server, ...unknown } = options;
  if (Object.keys(unknown).length > 0)
    throw new TypeError(`the docs router cannot start: options are unknown: ${Object.keys(unknown).join(", ")}`);
  if (server !== undefined && /^[^/]*:|^[/\\]{2}/.test(server))
    throw new TypeError("the docs router cannot start: `server` must be a path, such as /v1");
  const base = asPrefix(path);
  const router = new MiddlewareFirstRouter({ sensitive: true, prefix: prefixFor(contract, prefix) });

  const title = String((document as { info?: Fields }).info?.title ?? "API");
  router.get(base || "/", (koa) => {
    koa.set("Content-Security-Policy", POLICY);
    send(koa, "text/html", tagged(pageOf(title, pathAsSent(koa))));
  });
  const script = tagged(SCRIPT);
  router.get(`${base}/start.js`, (koa) => send(koa, "text/javascript", script));

  for (const [name, type] of Object.entries(FILES)) {
    const file = fileOfPackage("swagger-ui-dist", name, "the docs page");
    let content: Tagged | undefined;
    router.get(`${base}/${name}`, async (koa) => {
      content ??= tagged(await readFile(file));
      send(koa, type, content);
    });
  }

  // A large contract takes a tenth of a second to write, and anyone may ask for it.
  let written: Buffer | undefined;
  router.get(`${base}/openapi.json`, (koa) => {
    written ??= Buffer.from(JSON.stringify(withoutServers(document as Fields)));
    const servers = JSON.stringify(serversFor(koa, contract, server, prefixFor(contract, prefix)));
    koa.type = "application/json";
    koa.body = Buffer.concat([written.subarray(0, -1), Buffer.from(`,"servers":${servers}}`)]);
  });
  return router.endOwnRoutes() as unknown as Router<State>;
}

interface Tagged {
  body: string | Buffer;
  etag: string;
}

function tagged(body: string | Buffer): Tagged {
  return { body, etag: createHash("sha256").update(body).digest("base64url") };
}

function send(koa: RouterContext, type: string, { body, etag }: Tagged): void {
  koa.set({ "Cache-Control": "no-cache", "X-Content-Type-Options": "nosniff" });
  koa.status = 200;
  koa.type = type;
  koa.etag = etag;
  if (koa.fresh) koa.status = 304;
  else koa.body = body;
}
