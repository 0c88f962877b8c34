import { nonEmpty } from "../../hir/json.js";
import { basePathOf } from "../../hir/routes.js";
import { bracketed, docComment, literal, quote } from "../typescript/layout.js";
import type { SourceFile } from "../typescript/source-file.js";
import type { Method, Plan } from "./plan.js";
import { printSharedDescriptors } from "./shared-descriptors.js";

/** A group that reaches more schemas than this gets them all: in a large API, each would list most of them. */
const MOST_LISTED = 400;

/** Characters that a router would read as a pattern, unless it knows that they belong to the base path. */
const PATTERN_SYNTAX = /[{}()[\]+?!:*\\]/;

export function printSchemas(file: SourceFile, plan: Plan): void {
  const { hir, shared, sides, parts } = plan;
  const doc = docComment(["The path of the first server's URL. Pass it as `prefix` to serve the routes under it."]);
  const basePath = basePathOf(hir.servers[0]);
  file.constant("basePath", quote(basePath), { doc });
  const schemes = nonEmpty(shared.securitySchemes);
  const printContract = (name: string, schemas: string, operations: string): void => {
    const fields = [
      schemas === "schemas" ? schemas : `schemas: ${schemas}`,
      ...(schemes ? ["securitySchemes"] : []),
      ...(shared.int64 ? [`int64: ${quote(shared.int64)}`] : []),
      ...(shared.dates ? [`dates: ${quote(shared.dates)}`] : []),
      ...(PATTERN_SYNTAX.test(basePath) ? ["basePath"] : []),
      `operations: ${operations}`,
    ];
    file.constant(name, bracketed("{", fields, "}"), {
      doc: docComment(["The operations and their schemas, as the runtime reads them."]),
      type: "runtime.Contract",
    });
  };
  // With groups, each schema and each group's operations are a constant, which a bundler drops if it is not used.
  const names = Object.keys(shared.schemas);
  for (const name of parts.length > 0 ? names : [])
    file.constant(name, literal(shared.schemas[name]), { type: "runtime.Schema", exported: false });
  const table = parts.length > 0 ? bracketed("{", names, "}") : literal(shared.schemas);
  file.constant("schemas", table, { type: 'runtime.Contract["schemas"]', exported: false });
  if (schemes) file.constant("securitySchemes", literal(schemes), { type: "runtime.SecuritySchemes", exported: false });

  const constants = printSharedDescriptors(file, plan);
  const [main, ...others] = sides;
  const descriptorsOf = (methods: readonly Method[]): object =>
    Object.fromEntries(methods.map(({ name }) => [name, main.operations[name]]));
  const owners = new Map<Method, string>();
  for (const { operationsName: name, surface } of parts.filter(({ surface }) => surface.own.length > 0)) {
    file.constant(name, literal(descriptorsOf(surface.own), constants), {
      type: 'runtime.Contract["operations"]',
      exported: false,
    });
    for (const method of surface.own) owners.set(method, name);
  }
  const operationsText = (methods: readonly Method[]): string => {
    const loose = methods.filter((method) => !owners.has(method));
    const pieces = [...new Set(methods.flatMap((method) => owners.get(method) ?? []))];
    if (loose.length > 0 || pieces.length === 0) pieces.push(literal(descriptorsOf(loose), constants));
    // A bundler would keep a spread, which might run a getter.
    return pieces.length === 1
      ? pieces.join()
      : `/* @__PURE__ */ Object.assign${bracketed("(", ["{}", ...pieces], ")")}`;
  };
  const referencesIn = new Map<string, string[]>();
  for (const { contractName, surface } of parts) {
    const reached = new Set(namesIn(descriptorsOf(surface.all)));
    for (const name of reached) {
      if (reached.size > MOST_LISTED) break;
      if (!referencesIn.has(name)) referencesIn.set(name, namesIn(shared.schemas[name]));
      for (const next of referencesIn.get(name) ?? []) reached.add(next);
    }
    const listed = [...reached].filter((name) => Object.hasOwn(shared.schemas, name)).sort();
    printContract(
      contractName,
      reached.size > MOST_LISTED ? "schemas" : bracketed("{", listed, "}"),
      operationsText(surface.all),
    );
  }
  printContract(main.contractName, "schemas", operationsText(main.all));
  for (const { contractName, operations } of others)
    printContract(contractName, "schemas", literal(operations, constants));
}

/** What each `$ref` in a descriptor or a schema names. */
function namesIn(value: unknown, names: string[] = []): string[] {
  if (typeof value !== "object" || value === null) return names;
  for (const key in value) {
    const field = (value as Record<string, unknown>)[key];
    if (key === "$ref" && typeof field === "string") names.push(field);
    else namesIn(field, names);
  }
  return names;
}
