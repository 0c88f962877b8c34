import { kebabCase } from "../../hir/names.js";
import type { GeneratedFile, Target } from "../target.js";
import { bracketed } from "../typescript/layout.js";
import { SourceFile, sibling } from "../typescript/source-file.js";
import { printClient } from "./client-file.js";
import { type Plan, planModule } from "./plan.js";
import { printSchemas } from "./schemas-file.js";
import { printServer } from "./server-file.js";
import { printTypes } from "./types-file.js";

const RUNTIME = "xidl-trait/runtime/v1";

export const koaTarget: Target = (hir, options) => {
  const plan = planModule(hir, options);
  const contracts = `import { ${plan.sides.map((side) => side.contractName).join(", ")} } from ${sibling("schemas", options)};`;
  const values = new Map<string, string[]>();
  const print = (name: string, body: (file: SourceFile, plan: Plan) => void): GeneratedFile => {
    const file = new SourceFile();
    body(file, plan);
    values.set(name, file.values);
    const isEntry = name === "server" || name === "client";
    file.imports(
      file.mentions("runtime") &&
        `import ${isEntry ? "" : "type "}* as runtime from "${RUNTIME}/${isEntry ? name : "types"}";`,
      isEntry && contracts,
      isEntry && file.mentions("types") && `import type * as types from ${sibling("types", options)};`,
    );
    return file.toFile(`${kebabCase(options.name)}/${name}.ts`, options);
  };
  const parts = [
    print("types", printTypes),
    print("schemas", printSchemas),
    ...(options.server ? [print("server", printServer)] : []),
    ...(options.client ? [print("client", printClient)] : []),
  ];
  // Values go by name: once compiled to CommonJS, an `export *` is hidden from an ES module that imports it.
  const exportsOf = (name: string): string[] => {
    const [names, from] = [values.get(name), sibling(name, options)];
    if (!names) return [];
    return [
      ...(names.length > 0 ? [`export ${bracketed("{", names, "}")} from ${from};`] : []),
      `export type * from ${from};`,
    ];
  };
  const printIndex = (file: SourceFile): void =>
    file.lines(
      `export { HttpError } from "${RUNTIME}/${options.server ? "server" : "client"}";`,
      ...exportsOf("client"),
      `export { basePath } from ${sibling("schemas", options)};`,
      ...exportsOf("server"),
      ...exportsOf("types"),
    );
  return [print("index", printIndex), ...parts];
};
