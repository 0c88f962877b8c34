import { isWebSocket } from "../../hir/operations.js";
import { docComment, enclose, quote } from "../typescript/layout.js";
import type { Signature, SourceFile } from "../typescript/source-file.js";
import { methodKey } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import { methodDoc, needsNothing } from "./messages.js";
import type { Method, Plan } from "./plan.js";
import { credentialText, schemeMember } from "./security.js";
import { argumentNames, expandedParameters, resultText } from "./signatures.js";

export function printClient(file: SourceFile, { hir, sides, auth, types }: Plan): void {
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
  for (const side of sides) {
    const isWebhooks = side.contractName === "webhooks";
    const settings = `options?: runtime.ClientSettings${typeArgument}`;
    const caller = `new runtime.Caller(${side.contractName}, codecs, ${isWebhooks ? '""' : "baseUrl"}, options)`;
    const hasMethods = side.all.length > 0;
    file.class(
      {
        doc: docComment([
          isWebhooks
            ? "Sends each webhook or callback to the URL that its subscriber gave."
            : `A client of ${hir.info.title}.`,
        ]),
        name: side.client,
      },
      hasMethods ? [{ name: "#caller", type: "runtime.Caller" }] : [],
      {
        parameters: isWebhooks ? [settings] : ["baseUrl: string | URL", settings],
        statements: [hasMethods ? `this.#caller = ${caller};` : `${caller};`],
      },
      side.all.map((method) =>
        clientMethod(method, printer, `options?: runtime.ClientOptions${typeArgument}`, isWebhooks),
      ),
    );
  }
}

function clientMethod(method: Method, printer: TypePrinter, options: string, takesUrl: boolean): Signature {
  const { name, operation, expansion } = method;
  const request = `request: types.${method.args}${needsNothing(operation) ? " = {}" : ""}`;
  const result = resultText(method, printer, "client");
  const values = expansion ? `[${argumentNames(expansion).join(", ")}]` : "request";
  const verb = isWebSocket(operation) ? "connect" : "call";
  return {
    doc: methodDoc(method),
    name: methodKey(name),
    parameters: [
      ...(takesUrl ? ["url: string"] : []),
      ...(expansion ? expandedParameters(expansion, printer, "client") : [request]),
      options,
    ],
    returnType: verb === "connect" ? result : enclose("Promise<", result, ">"),
    statements: [
      `return this.#caller.${verb}(${quote(name)}, ${values}, ${takesUrl ? "{ ...options, url }" : "options"});`,
    ],
  };
}
