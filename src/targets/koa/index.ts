import { kebabCase } from "../../hir/names.js";
import { type CodecName, codecsOf } from "../../wire/codecs.js";
import type { GeneratedFile, Target } from "../target.js";
import { bracketed, docComment } from "../typescript/layout.js";
import { SourceFile, sibling } from "../typescript/source-file.js";
import { printClient } from "./client-file.js";
import { type Plan, planModule } from "./plan.js";
import { printSchemas } from "./schemas-file.js";
import { printServer } from "./server-file.js";
import { printTypes } from "./types-file.js";

const RUNTIME = "xidl-trait/runtime/v1";
/** The entry point of the runtime that a file imports. Any other file imports its types alone. */
const ADAPTERS: Record<string, string | undefined> = { server: "koa", client: "got" };

export const koaTarget: Target = (hir, options) => {
  const plan = planModule(hir, options);
  const contracts = `import { ${plan.sides.map((side) => side.contractName).join(", ")} } from ${sibling("schemas", options)};`;
  const codecs = codecsOf(plan.sides.map((side) => side.operations));
  const values = new Map<string, string[]>();
  const print = (name: string, body: (file: SourceFile, plan: Plan) => void): GeneratedFile => {
    const file = new SourceFile();
    const adapter = ADAPTERS[name];
    if (adapter) printCodecs(file, codecs);
    body(file, plan);
    values.set(name, file.values);
    file.imports(
      file.mentions("runtime") &&
        `import ${adapter ? "" : "type "}* as runtime from "${RUNTIME}/${adapter ?? "types"}";`,
      ...(adapter ? codecImports(codecs, adapter) : []),
      adapter && contracts,
      adapter && file.mentions("types") && `import type * as types from ${sibling("types", options)};`,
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
      `export { HttpError } from "${RUNTIME}/${options.server ? ADAPTERS.server : ADAPTERS.client}";`,
      ...exportsOf("client"),
      `export { basePath } from ${sibling("schemas", options)};`,
      ...exportsOf("server"),
      ...exportsOf("types"),
    );
  return [print("index", printIndex), ...parts];
};

/** Streams come with the adapter. Each other codec has an entry point of its own, as it brings a library along. */
function codecImports(codecs: readonly CodecName[], adapter: string): string[] {
  return codecs
    .filter((name) => name !== "streams")
    .map((name) => `import { ${name} } from "${RUNTIME}/${name === "websocket" ? `${adapter}-${name}` : name}";`);
}

function printCodecs(file: SourceFile, codecs: readonly CodecName[]): void {
  const fields = codecs.map((name) => (name === "streams" ? "streams: runtime.streams" : name));
  const doc = docComment(["What the contract needs beyond JSON, text, forms and bytes."]);
  file.constant("codecs", bracketed("{", fields, "}"), { doc, exported: false });
}
