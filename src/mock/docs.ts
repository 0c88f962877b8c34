import type { Router } from "@koa/router";
import type { Contract } from "../runtime/core/descriptors.js";
import { createDocsRouter } from "../runtime/docs/router.js";
import { fileOfPackage } from "../runtime/node/optional-packages.js";

const PATH = "/docs";

/** Where the docs page is, or why there is none. */
export type DocsPage = { path: string } | { lack: "package" | "path" };

/** The docs page beside `api`. It gives way to any route that would take the page or one of its files. */
export function docsFor(
  api: Pick<Router, "match">,
  contract: Contract,
  document: object,
  prefix = "/",
): { page: DocsPage; router?: Router } {
  try {
    fileOfPackage("swagger-ui-dist", "package.json", "the docs page");
  } catch {
    return { page: { lack: "package" } };
  }
  const router = createDocsRouter(contract, document, { path: PATH, server: prefix });
  const paths = [`${PATH}/`, ...router.stack.map(({ path }) => String(path))];
  const isTaken = paths.some((path) => api.match(path, "GET").path.length > 0);
  return isTaken ? { page: { lack: "path" } } : { page: { path: PATH }, router };
}
