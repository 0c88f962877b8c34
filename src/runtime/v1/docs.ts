// For generated code only. Teams commit that code, so this entry point only ever grows.

export { createDocsRouter, type DocsOptions } from "../docs/router.js";
export type { DefaultState, Router } from "../server/routing/router-type.js";
