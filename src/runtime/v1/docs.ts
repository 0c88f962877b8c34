// For generated code only. Teams commit that code, so this entry point only ever grows.

export type { Router } from "@koa/router";
export type { DefaultState } from "koa";
export { createDocsRouter, type DocsOptions } from "../docs/router.js";
