import type { SourceFile } from "../typescript/source-file.js";
import { ParameterTypes } from "./parameter-types.js";
import type { Plan } from "./plan.js";
import { RequestTypes } from "./request-types.js";
import { listedResponses, ResponseTypes } from "./response-types.js";

/** Writes `types.ts`: the contract's named types, then what operations share, then each operation's own types. */
export function printTypes(file: SourceFile, { types, sides, options, symbols }: Plan): void {
  const printer = types.printer();
  const methods = sides.flatMap((side) => side.all);
  const fields = methods.flatMap(({ name, operation }) =>
    [...operation.parameters, ...listedResponses(operation).flatMap(({ headers }) => headers)].map(
      (field) => [name, field] as const,
    ),
  );
  const parameters = new ParameterTypes(fields, printer, symbols);
  const requests = new RequestTypes(methods, parameters, printer, symbols);
  const responses = new ResponseTypes(methods, parameters, printer, symbols);
  types.print(file);
  parameters.print(file);
  requests.printShared(file);
  responses.printShared(file);
  for (const method of methods) {
    requests.printRequest(file, method);
    requests.printArgs(file, method, options.transport === "fetch");
    responses.print(file, method);
  }
}
