import { kebabCase } from "../../hir/names.js";
import type { GeneratedFile, Target } from "../target.js";
import { printEnums } from "../typescript/enums-file.js";
import { bracketed, docComment } from "../typescript/layout.js";
import { SourceFile } from "../typescript/source-file.js";
import { runtimeEntry, sibling } from "../typescript/specifiers.js";
import { printValidators } from "../typescript/validators-file.js";
import { printClient } from "./client-file.js";
import { type Adapter, CodecsText } from "./codecs.js";
import { type Part, type Plan, planModule } from "./plan.js";
import { printSchemas } from "./schemas-file.js";
import { printServer } from "./server-file.js";
import { printTypes } from "./types-file.js";

export const koaTarget: Target = async (hir, options) => {
  const plan = planModule(hir, options);
  const { server, client, transport } = options;
  // Where no file runs on Node, none has Node's types.
  const typesEntry = server || (client && transport === "got") ? "types" : "web-types";
  const values = new Map<string, string[]>();
  const finish = (file: SourceFile, name: string): GeneratedFile => {
    values.set(name, file.values);
    return file.toFile(`${kebabCase(options.name)}/${name}.ts`, options);
  };
  const print = (name: string, body: (file: SourceFile, plan: Plan) => void): GeneratedFile => {
    const file = new SourceFile();
    body(file, plan);
    file.imports(file.mentions("runtime") && `import type * as runtime from ${runtimeEntry(typesEntry, options)};`);
    return finish(file, name);
  };
  /** A file that runs on an adapter. `parts` are the groups whose descriptors it uses. */
  const printOn = (
    adapter: Adapter,
    name: string,
    body: (file: SourceFile, plan: Plan, codecs: CodecsText) => void,
    parts: readonly Part[] = [],
  ): GeneratedFile => {
    const file = new SourceFile();
    const codecs = new CodecsText(adapter, plan);
    const doc = docComment([
      `What the contract needs beyond JSON${adapter === "fetch" ? "" : ", text, forms and bytes"}.`,
    ]);
    file.constant("codecs", codecs.of(plan.sides.flatMap((side) => Object.values(side.operations))), {
      doc,
      exported: false,
    });
    body(file, plan, codecs);
    const contracts = [...plan.sides, ...parts].map(({ contractName }) => contractName);
    file.imports(
      `import * as runtime from ${runtimeEntry(adapter, options)};`,
      ...codecs.imports,
      `import ${bracketed("{", contracts, "}")} from ${sibling("schemas", options)};`,
      file.mentions("types") && `import type * as types from ${sibling("types", options)};`,
    );
    return finish(file, name);
  };
  const printPage = async (): Promise<GeneratedFile> => {
    // It brings the whole OpenAPI writer along.
    const { printDocs } = await import("./docs-file.js");
    const file = new SourceFile();
    printDocs(file, plan);
    return finish(file, "docs");
  };
  const enums = printEnums(hir, plan.types);
  const parts = [
    print("types", printTypes),
    ...(enums ? [{ ...finish(enums, "enums"), isOptional: true as const }] : []),
    ...(options.validators
      ? [finish(printValidators(plan.types, options, { typesFile: "types", root: ".." }), "validators")]
      : []),
    ...(options.types ? [] : [print("schemas", printSchemas)]),
    ...(server ? [printOn("koa", "server", printServer)] : []),
    ...(options.docs ? [await printPage()] : []),
    ...(client ? [printOn(transport, "client", printClient, plan.parts)] : []),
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
      !options.types && `export { HttpError } from ${runtimeEntry(server ? "koa" : transport, options)};`,
      ...exportsOf("client"),
      ...exportsOf("docs"),
      !options.types && `export { basePath } from ${sibling("schemas", options)};`,
      ...exportsOf("server"),
      ...exportsOf("types"),
    );
  return [print("index", printIndex), ...parts];
};
