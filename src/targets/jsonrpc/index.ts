import type { Hir } from "../../hir/model.js";
import { kebabCase } from "../../hir/names.js";
import { objectOf } from "../../hir/type-table.js";
import { allOperations } from "../../hir/walk.js";
import { Reporter, wholeFile } from "../../source/diagnostics.js";
import { DiagnosticError } from "../../source/format-diagnostics.js";
import type { Places } from "../../source/places.js";
import type { Target, TargetOptions } from "../target.js";
import { printEnums } from "../typescript/enums-file.js";
import { bracketed, docComment, follow, literal, union } from "../typescript/layout.js";
import { SourceFile } from "../typescript/source-file.js";
import { runtimeEntry } from "../typescript/specifiers.js";
import { printValidators } from "../typescript/validators-file.js";
import { obstacleOf } from "./call.js";
import { type Plan, planModule, REEXPORTS } from "./plan.js";
import { printClient, printServer } from "./services.js";

export const jsonRpcTarget: Target = (hir, options, places) => {
  refuseObstacles(hir, options, places);
  const plan = planModule(hir, options);
  const file = new SourceFile();
  const printer = plan.types.printer();
  plan.types.print(file);
  printMessages(file, plan, options);
  for (const service of plan.services) {
    if (options.server) printServer(file, service, printer, options.style);
    if (options.client) printClient(file, service, printer, options.style);
  }
  const entry = runtimeEntry("jsonrpc", options, ".");
  if (plan.services.length > 0 && (options.server || options.client)) {
    printDescriptors(file, plan, options);
    file.imports(
      `import * as runtime from ${entry};\n`,
      `export { ${REEXPORTS[options.client ? "client" : "server"].join(", ")} } from ${entry};`,
    );
  } else file.imports(file.mentions("runtime") && `import type * as runtime from ${entry};`);
  const stem = `${kebabCase(options.name)}.jsonrpc`;
  const enums = printEnums(hir, plan.types);
  const validators = options.validators && printValidators(plan.types, options, { typesFile: stem, root: "." });
  return [
    file.toFile(`${stem}.ts`, options),
    ...(enums ? [{ ...enums.toFile(`${stem}.enums.ts`, options), isOptional: true as const }] : []),
    ...(validators ? [validators.toFile(`${stem}.validators.ts`, options)] : []),
  ];
};

function refuseObstacles(hir: Hir, { input }: TargetOptions, places: Places): void {
  const reporter = new Reporter();
  for (const operation of allOperations(hir)) {
    const obstacle = obstacleOf(operation);
    if (!obstacle) continue;
    const message = `${input}: \`${operation.id}\` ${obstacle}, which JSON-RPC cannot carry`;
    const help = "choose the other methods with --include-tag or --include-operation";
    reporter.error("not-jsonrpc", message, places.of(operation) ?? wholeFile(input), { help });
  }
  if (reporter.failed) throw new DiagnosticError(reporter.finish());
}

function printMessages(file: SourceFile, { types, methods }: Plan, { style }: TargetOptions): void {
  const printer = types.printer();
  for (const { operation, params, paramsType, errors, errorType } of methods) {
    if (params.length > 0 && style === "request")
      file.interface(
        { name: paramsType, doc: docComment([`The parameters of \`${operation.id}\`.`]) },
        printer.interfaceMembers(objectOf(params)) ?? [],
      );
    if (errors.length === 0) continue;
    const variants = errors.map(({ status, data }) => {
      const code = /^\d+$/.test(status) ? status : "number";
      return `${follow(`runtime.RpcError<${code},`, data ? printer.text(data) : "unknown")}>`;
    });
    const doc = docComment(errors.map(({ status, description }) => `${status}: ${description}`));
    file.typeAlias(errorType, union(variants), doc);
  }
}

function printDescriptors(file: SourceFile, { schemas, services }: Plan, { int64, dates, style }: TargetOptions): void {
  file.constant(schemas.constant, literal(schemas.value), { type: "runtime.Schemas", exported: false });
  for (const { constant, methods } of services) {
    const fields = [
      schemas.constant === "schemas" ? "schemas" : `schemas: ${schemas.constant}`,
      ...(int64 === "bigint" ? ['int64: "bigint"'] : []),
      ...(dates === "date" ? ['dates: "date"'] : []),
      ...(style === "expanded" ? ["expanded: true"] : []),
      `methods: ${literal(Object.fromEntries([...methods].map(([name, { descriptor }]) => [name, descriptor])))}`,
    ];
    file.constant(constant, bracketed("{", fields, "}"), { type: "runtime.Service", exported: false });
  }
}
