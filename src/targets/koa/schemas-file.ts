import { isObject, nonEmpty } from "../../hir/json.js";
import type { Server } from "../../hir/model.js";
import { bracketed, docComment, literal, quote } from "../typescript/layout.js";
import type { SourceFile } from "../typescript/source-file.js";
import type { Plan } from "./plan.js";

/** The path of a server's URL, with its variables at their defaults. */
function basePathOf({ url, extras }: Server = { url: "" }): string {
  const filled = url.replace(/\{([^{}]+)\}/g, (variable, name: string) => {
    const declared = isObject(extras?.variables) ? extras.variables[name] : undefined;
    return isObject(declared) && declared.default !== undefined ? String(declared.default) : variable;
  });
  const path = filled
    .replace(/^([^/]*:)?\/\/[^/]*|^[^/]*[.{][^/]*/, "")
    .replace(/[?#].*/, "")
    .replace(/\/+$/, "");
  return path === "" || path.startsWith("/") ? path : `/${path}`;
}

export function printSchemas(file: SourceFile, { hir, shared, sides }: Plan): void {
  const doc = docComment(["The path of the first server's URL. Pass it as `prefix` to serve the routes under it."]);
  file.constant("basePath", quote(basePathOf(hir.servers[0])), { doc });
  file.constant("schemas", literal(shared.schemas), { type: 'runtime.Contract["schemas"]', exported: false });
  const schemes = nonEmpty(shared.securitySchemes);
  if (schemes) file.constant("securitySchemes", literal(schemes), { type: "runtime.SecuritySchemes", exported: false });
  for (const { contractName, operations } of sides) {
    const fields = [
      "schemas",
      ...(schemes ? ["securitySchemes"] : []),
      ...(shared.int64 ? [`int64: ${quote(shared.int64)}`] : []),
      ...(shared.dates ? [`dates: ${quote(shared.dates)}`] : []),
    ];
    file.constant(contractName, bracketed("{", [...fields, `operations: ${literal(operations)}`], "}"), {
      type: "runtime.Contract",
    });
  }
}
