import { writeDocument } from "../openapi/index.js";
import { docComment, literal } from "../typescript/layout.js";
import type { SourceFile } from "../typescript/source-file.js";
import { runtimeEntry, sibling } from "../typescript/specifiers.js";
import type { Plan } from "./plan.js";

export function printDocs(file: SourceFile, { hir, options, docsRouter }: Plan): void {
  file.imports(
    `import * as runtime from ${runtimeEntry("docs", options)};`,
    `import { contract } from ${sibling("schemas", options)};`,
  );
  file.function({
    doc: docComment([
      "Serves Swagger UI at `/docs`, and the contract at `/docs/openapi.json`. It needs `swagger-ui-dist`.",
    ]),
    name: docsRouter,
    typeParameters: ["State = runtime.DefaultState"],
    parameters: ["options?: runtime.DocsOptions"],
    returnType: "runtime.Router<State>",
    statements: ["return runtime.createDocsRouter(contract, document, options);"],
  });
  file.constant("document", literal(writeDocument(hir)), { type: "object", exported: false });
}
