import { isWebSocket } from "../../hir/operations.js";
import { isSecured } from "../../wire/describe.js";
import { docComment, enclose, follow } from "../typescript/layout.js";
import type { Signature, SourceFile } from "../typescript/source-file.js";
import { methodKey } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import { printDetails } from "./details.js";
import { methodDoc } from "./method-doc.js";
import type { Method, Plan } from "./plan.js";
import { printFactory, STATE, USER } from "./router-factory.js";
import { authText, credentialText, schemeMember, schemesUsedBy } from "./security.js";
import { expandedParameters, resultText } from "./signatures.js";

export function printServer(file: SourceFile, plan: Plan): void {
  const { hir, sides, security } = plan;
  const printer = plan.types.printer("types.");
  const used = schemesUsedBy(sides[0].all);
  const hasSchemes = sides.some((side) => schemesUsedBy(side.all).size > 0);
  // Only a contract with security has a user.
  const typeArguments = hasSchemes ? "<State, User>" : "<State>";
  const declared = (isUsed = true): string[] => (hasSchemes ? [isUsed ? USER : `_${USER}`] : []);
  if (hasSchemes) {
    const verifiers = hir.securitySchemes.map((scheme) =>
      schemeMember(scheme, !used.has(scheme.name), `runtime.Verifier<${credentialText(scheme)}, State, User>`),
    );
    file.interface(
      {
        doc: docComment(["A verifier for each security scheme. Only `true` and `admit(user)` admit."]),
        name: security,
        typeParameters: [STATE, USER],
      },
      verifiers,
    );
  }
  for (const side of sides) {
    for (const surface of [...side.groups, side]) {
      const typeParameters = [
        surface.all.length > 0 ? STATE : `_${STATE}`,
        ...declared(surface.bases.length > 0 || surface.own.some(({ operation }) => isSecured(operation))),
      ];
      const bases = surface.bases.map(({ api }) => api + typeArguments);
      const head = {
        doc: docComment([surface.description || `The handlers that \`${surface.router}\` takes.`]),
        name: surface.api,
        typeParameters,
        extends: bases,
      };
      file.interface(
        head,
        surface.own.map((method) => handlerSignature(method, plan, printer)),
      );
    }
    const verifiers = {
      name: "security",
      optional: schemesUsedBy(side.all).size === 0,
      type: security + typeArguments,
    };
    const base = `runtime.RouterOptions<State, keyof ${side.api}, runtime.PartialMode>`;
    const doc = `/** The options of {@link ${side.router}}. */\n`;
    file.interface(
      { doc, name: side.routerOptions, typeParameters: [STATE, ...declared(side === sides[0])], extends: [base] },
      hasSchemes && side === sides[0] ? [verifiers] : [],
    );
    for (const surface of [side, ...side.groups]) printFactory(file, surface, side, plan, hasSchemes);
    printDetails(file, side, plan.symbols);
  }
}

function handlerSignature(method: Method, { hir }: Plan, printer: TypePrinter): Signature {
  const { expansion, operation } = method;
  const auth = isSecured(operation) ? authText(method, hir.securitySchemes) : undefined;
  const user = operation.security.some((uses) => uses.length === 0) ? "User | undefined" : "User";
  const context = auth
    ? `${follow("runtime.Context<State,", auth)},${auth[0] === "\n" ? `\n  ${user}\n` : ` ${user}`}>`
    : "runtime.Context<State>";
  const inputs = expansion
    ? [...expandedParameters(method, expansion, printer, "server"), ...(auth ? [follow("auth:", auth)] : [])]
    : [`request: types.${method.request}`];
  const hasStatus = !expansion?.returns && !isWebSocket(operation);
  return {
    doc: methodDoc(method),
    name: methodKey(method.name),
    parameters: [...inputs, `context: ${context}`],
    returnType: enclose(`runtime.${hasStatus ? "Reply" : "Awaitable"}<`, resultText(method, printer, "koa"), ">"),
  };
}
