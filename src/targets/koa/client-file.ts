import { isWebSocket } from "../../hir/operations.js";
import type { OperationDescriptor } from "../../runtime/core/descriptors.js";
import { bracketed, docComment, enclose, quote } from "../typescript/layout.js";
import type { ClassHead, Signature, SourceFile } from "../typescript/source-file.js";
import { methodKey } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import type { Adapter, CodecsText } from "./codecs.js";
import { methodDoc } from "./method-doc.js";
import type { Method, Plan } from "./plan.js";
import { needsNothing } from "./request-types.js";
import { credentialText, schemeMember } from "./security.js";
import { argumentNames, expandedParameters, resultText, sendsFiles, withBlobs } from "./signatures.js";

export function printClient(
  file: SourceFile,
  { hir, sides, parts, auth, types, options }: Plan,
  codecs: CodecsText,
): void {
  const printer = types.printer("types.");
  // A client certificate is part of the connection, and is set in got's `https` options.
  const schemes = hir.securitySchemes.filter(({ kind }) => kind !== "mutualTLS");
  const typeArgument = schemes.length > 0 ? `<${auth}>` : "";
  if (schemes.length > 0) {
    const members = schemes.map((scheme) =>
      schemeMember(scheme, true, `runtime.Credential<${credentialText(scheme)}>`),
    );
    file.interface(
      { doc: docComment(["Credentials by security scheme: values, or functions that give them."]), name: auth },
      members,
    );
  }
  const callerClass = options.transport === "fetch" ? "runtime.ModularCaller" : "runtime.Caller";
  const settings = `options?: runtime.ClientSettings${typeArgument}`;
  const methodOf = (method: Method, takesUrl: boolean): Signature =>
    clientMethod(method, printer, options.transport, `options?: runtime.ClientOptions${typeArgument}`, takesUrl);
  const printClass = (head: ClassHead, callerArguments: string[], methods: Signature[], takesUrl = false): void => {
    const caller = `new ${callerClass}${bracketed("(", [...callerArguments, takesUrl ? '""' : "baseUrl", "options"], ")")}`;
    file.class(
      head,
      methods.length > 0 ? [{ name: "#caller", type: callerClass }] : [],
      {
        parameters: takesUrl ? [settings] : ["baseUrl: string | URL", settings],
        statements: [methods.length > 0 ? `this.#caller = ${caller};` : `${caller};`],
      },
      methods,
    );
  };
  const signatures = new Map<Method, Signature>();
  for (const { contractName, client, all } of sides) {
    const isWebhooks = contractName === "webhooks";
    const about = isWebhooks
      ? "Sends each webhook or callback to the URL that its subscriber gave."
      : `A client of ${hir.info.title}.`;
    const methods = all.map((method) => methodOf(method, isWebhooks));
    all.forEach((method, index) => void signatures.set(method, methods[index] as Signature));
    printClass({ doc: docComment([about]), name: client }, [contractName, "codecs"], methods, isWebhooks);
  }
  const [{ client: whole, operations }] = sides;
  for (const { client, contractName, surface } of parts) {
    const doc = docComment([surface.description, `A part of \`${whole}\`. A bundle with it has no other operations.`]);
    // An editor finds each method's comment through `implements`, but not that it is deprecated.
    const methods = surface.all.map((method) => ({
      ...(signatures.get(method) as Signature),
      ...(!method.operation.deprecated && { doc: "" }),
    }));
    const own = codecs.of(surface.all.map(({ name }) => operations[name] as OperationDescriptor));
    printClass({ doc, name: client, implements: [`Partial<${whole}>`] }, [contractName, own], methods);
  }
}

function clientMethod(
  method: Method,
  printer: TypePrinter,
  transport: Adapter,
  options: string,
  takesUrl: boolean,
): Signature {
  const { name, operation, expansion } = method;
  const args = `types.${method.args}`;
  const request = `request: ${sendsFiles(operation, printer) ? withBlobs(args) : args}${needsNothing(operation) ? " = {}" : ""}`;
  const result = resultText(method, printer, transport);
  const values = expansion ? `[${argumentNames(expansion).join(", ")}]` : "request";
  const verb = isWebSocket(operation) ? "connect" : "call";
  return {
    doc: methodDoc(method),
    name: methodKey(name),
    parameters: [
      ...(takesUrl ? ["url: string"] : []),
      ...(expansion ? expandedParameters(method, expansion, printer, "client") : [request]),
      options,
    ],
    returnType: verb === "connect" ? result : enclose("Promise<", result, ">"),
    statements: [
      `return this.#caller.${verb}(${quote(name)}, ${values}, ${takesUrl ? "{ ...options, url }" : "options"});`,
    ],
  };
}
