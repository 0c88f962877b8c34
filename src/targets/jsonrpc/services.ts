import type { TargetOptions } from "../target.js";
import { bracketed, docComment, enclose, follow, quote, union } from "../typescript/layout.js";
import type { Signature, SourceFile } from "../typescript/source-file.js";
import { methodKey, parameterNames } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import type { Method, Service } from "./plan.js";

type Style = TargetOptions["style"];

function methodDoc({ operation: { summary, description, deprecated }, errors, errorType }: Method): string {
  const tags = [...(errors.length > 0 ? [`@throws {@link ${errorType}}`] : []), ...(deprecated ? ["@deprecated"] : [])];
  return docComment([summary, description !== summary && description], tags);
}

function argumentNames({ params }: Method): string[] {
  return parameterNames(
    params.map(({ name }) => name),
    ["context", "options"],
  );
}

/** The parameters one by one. Only a caller can leave out the last ones, and a handler always gets a default. */
function expandedParameters(method: Method, printer: TypePrinter, side: "server" | "client"): string[] {
  const names = argumentNames(method);
  const lastRequired = method.params.findLastIndex(({ required }) => required);
  return method.params.map(({ name, required, type }, index) => {
    if (side === "client" && index > lastRequired) return follow(`${names[index]}?:`, printer.text(type));
    const isPresent = required || (side === "server" && Object.hasOwn(method.defaults, name));
    return follow(`${names[index]}:`, isPresent ? printer.text(type) : printer.text(type, "undefined"));
  });
}

function resultText({ result }: Method, printer: TypePrinter): string {
  return result ? printer.text(result) : "void";
}

function handler(name: string, method: Method, printer: TypePrinter, style: Style): Signature {
  const { params, paramsType, defaults } = method;
  const filled = union(Object.keys(defaults).map(quote));
  const object = `params: ${paramsType}${filled && ` & ${enclose(`Required<Pick<${paramsType}, `, filled, ">>")}`}`;
  const inputs = style === "expanded" || params.length === 0 ? expandedParameters(method, printer, "server") : [object];
  return {
    doc: methodDoc(method),
    name: methodKey(name),
    parameters: [...inputs, "context: runtime.Context"],
    returnType: enclose("runtime.Awaitable<", resultText(method, printer), ">"),
  };
}

export function printServer(file: SourceFile, service: Service, printer: TypePrinter, style: Style): void {
  const methods = [...service.methods];
  file.interface(
    { name: service.api, doc: docComment([service.description || `The handlers that \`${service.server}\` takes.`]) },
    methods.map(([name, method]) => handler(name, method, printer, style)),
  );
  const isSecured = methods.some(([, { descriptor }]) => descriptor.security);
  file.function({
    doc: docComment([
      `Creates a JSON-RPC server for \`${service.api}\`. It validates each call, and runs its handler in \`api\`.`,
    ]),
    name: service.server,
    parameters: [
      `api: ${service.api}`,
      isSecured ? "options: runtime.SecuredServerOptions" : "options?: runtime.ServerOptions",
    ],
    returnType: "runtime.Server",
    statements: [`return new runtime.Server(${service.constant}, api, options);`],
  });
}

function clientMethod(name: string, method: Method, printer: TypePrinter, style: Style): Signature {
  const { params, paramsType } = method;
  const isList = style === "expanded" || params.length === 0;
  const object = `params: ${paramsType}${params.some(({ required }) => required) ? "" : " = {}"}`;
  const values = isList ? bracketed("[", argumentNames(method), "]") : "params";
  return {
    doc: methodDoc(method),
    name: methodKey(name),
    parameters: [
      ...(isList ? expandedParameters(method, printer, "client") : [object]),
      "options?: runtime.CallOptions",
    ],
    returnType: enclose("Promise<", resultText(method, printer), ">"),
    statements: [`return this.#caller.call(${quote(name)}, ${values}, options);`],
  };
}

export function printClient(file: SourceFile, service: Service, printer: TypePrinter, style: Style): void {
  file.class(
    { name: service.client, doc: docComment([service.description || "A JSON-RPC client."]) },
    [{ name: "#caller", type: "runtime.Caller" }],
    {
      parameters: ["connection: runtime.Connection"],
      statements: [`this.#caller = new runtime.Caller(${service.constant}, connection);`],
    },
    [...service.methods].map(([name, method]) => clientMethod(name, method, printer, style)),
  );
}
