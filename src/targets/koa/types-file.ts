import type { SourceFile } from "../typescript/source-file.js";
import { argsShape, hasBytes, requestShape, responseDoc, responseText, type Shape } from "./messages.js";
import type { Plan } from "./plan.js";

export function printTypes(file: SourceFile, { types, sides, options }: Plan): void {
  const printer = types.printer();
  const declare = (name: string, shape: Shape, doc?: string): void => {
    if (typeof shape === "string") file.typeAlias(name, shape, doc);
    else if (shape.length === 0) file.typeAlias(name, "Record<string, never>", doc);
    else file.interface({ name, doc }, shape);
  };
  types.print(file);
  for (const method of sides.flatMap((side) => side.all)) {
    declare(method.request, requestShape(method, printer));
    declare(method.args, argsShape(method, printer, options.transport === "fetch") ?? method.request);
    const parameters = hasBytes(method.operation) ? "<Bytes = runtime.BinarySource>" : "";
    file.typeAlias(method.response + parameters, responseText(method, printer), responseDoc(method));
  }
}
