import type { Router, RouterMiddleware } from "@koa/router";
import type { Contract } from "../runtime/core/descriptors.js";
import { createDocsRouter } from "../runtime/docs/router.js";
import { fileOfPackage } from "../runtime/node/optional-packages.js";
import { hasPath, patternsOf } from "../runtime/server/routing/mounts.js";

const PATH = "/docs";

/** Where the docs page is, or why there is none. */
export type DocsPage = { path: string } | { lack: "package" | "path" };

/**
 * The docs page beside `api`. It gives way to any route that would take the page or one of its files. The `document` is
 * written when the page is first asked for.
 */
export function docsFor(
  api: Pick<Router, "match">,
  contract: Contract,
  document: () => Promise<object>,
  prefix = "/",
): { page: DocsPage; routes?: RouterMiddleware } {
  try {
    fileOfPackage("swagger-ui-dist", "package.json", "the docs page");
  } catch {
    return { page: { lack: "package" } };
  }
  const routerOf = (shown: object): Router => createDocsRouter(contract, shown, { path: PATH, server: prefix });
  const blank = routerOf({});
  const paths = [`${PATH}/`, ...patternsOf(blank)];
  if (paths.some((path) => hasPath(api, path))) return { page: { lack: "path" } };
  let filled: Promise<RouterMiddleware> | undefined;
  const routes: RouterMiddleware = async (koa, next) => {
    if (!hasPath(blank, koa.path)) return next();
    filled ??= document().then((shown) => routerOf(shown).routes());
    return (await filled)(koa, next);
  };
  return { page: { path: PATH }, routes };
}
