import type { SecurityScheme } from "../../hir/model.js";
import { docComment, propertyKey, union } from "../typescript/layout.js";
import type { Member } from "../typescript/source-file.js";
import { objectText } from "../typescript/type-text.js";
import type { Method } from "./plan.js";

export function credentialText(scheme: SecurityScheme | undefined): string {
  if (scheme?.kind === "mutualTLS") return "runtime.PeerCertificate";
  return scheme?.scheme?.toLowerCase() === "basic" ? "runtime.BasicCredential" : "string";
}

export function schemeMember(scheme: SecurityScheme, optional: boolean, type: string): Member {
  return { doc: docComment([scheme.description]), name: propertyKey(scheme.name), optional, type };
}

export function schemesUsedBy(methods: readonly Method[]): Set<string> {
  return new Set(methods.flatMap(({ operation }) => operation.security.flat().map(({ scheme }) => scheme)));
}

/** The accepted credentials of an operation. Each alternative names every scheme, so that a check of one narrows. */
export function authText(method: Method, schemes: readonly SecurityScheme[]): string {
  const names = [...schemesUsedBy([method])];
  const alternatives = method.operation.security.map((uses) =>
    objectText(
      names.map((name) => {
        const isUsed = uses.some(({ scheme }) => scheme === name);
        return {
          name: propertyKey(name),
          optional: !isUsed,
          type: isUsed ? credentialText(schemes.find((scheme) => scheme.name === name)) : "undefined",
        };
      }),
    ),
  );
  return union([...new Set(alternatives)]);
}
