import { isDeepStrictEqual } from "node:util";
import { isObject, nonEmpty } from "../../hir/json.js";
import type { Requirement, SecurityScheme } from "../../hir/model.js";
import { isToken } from "../../hir/operations.js";
import { allOperations } from "../../hir/walk.js";
import { apiKeyScheme, BUILT_IN_SCHEMES } from "../../vocabulary/idl-http.js";
import { scopesByScheme } from "../../vocabulary/openapi.js";
import { literal } from "./text.js";
import { named, type Writer } from "./writer.js";

/** Schemes and requirements: in XIDL's own annotations where those say exactly the same, else by name. */
export class Security {
  readonly #writer: Writer;
  readonly #implied = new Map<string, SecurityScheme>();

  constructor(writer: Writer) {
    this.#writer = writer;
    const { hir } = writer;
    const lists = [hir.security, ...allOperations(hir).map(({ security }) => security)];
    // The reader lists implied schemes last, by name.
    let next: string | undefined;
    for (const scheme of hir.securitySchemes.toReversed()) {
      if ((next !== undefined && scheme.name > next) || !isBuiltIn(scheme) || !isUsedSimply(scheme, lists)) break;
      this.#implied.set(scheme.name, scheme);
      next = scheme.name;
    }
  }

  declarations(): string[] {
    const writer = this.#writer;
    return writer.hir.securitySchemes
      .filter(({ name }) => !this.#implied.has(name))
      .map(({ name, kind, parameter, scheme, description, extras = {}, ...rest }) => {
        const { flows, ...others } = extras;
        return writer.mark(
          "security_scheme",
          literal(name),
          named("type", kind),
          named("in", rest.in),
          named("name", parameter),
          named("scheme", scheme),
          named("description", description),
          ...(isObject(flows)
            ? [named("flows", flows), named("extras", nonEmpty(others))]
            : [named("extras", nonEmpty(extras))]),
        );
      });
  }

  /** Whether the realm of a Basic challenge can be an argument of these requirements. */
  takesRealm(requirements: readonly Requirement[]): boolean {
    return this.#implied.has("http_basic") && requirements.some(([use]) => use?.scheme === "http_basic");
  }

  marks(requirements: readonly Requirement[], realm?: string): string[] {
    const writer = this.#writer;
    if (requirements.length === 0) return [writer.mark("no_security")];
    return requirements.map((all) => {
      const [only, second] = all;
      if (!only || second) return writer.mark("security", literal(scopesByScheme(all)));
      const scopes = named("scopes", nonEmpty(only.scopes));
      const scheme = this.#implied.get(only.scheme);
      if (!scheme) return writer.mark("security", literal(only.scheme), scopes);
      if (scheme.kind === "apiKey")
        return writer.mark("api_key", named("in", scheme.in), named("name", scheme.parameter));
      return writer.mark(scheme.name, scopes, scheme.name === "http_basic" && named("realm", realm));
    });
  }
}

function isBuiltIn(scheme: SecurityScheme): boolean {
  const { in: location, parameter = "" } = scheme;
  if (location)
    return (location === "query" || isToken(parameter)) && isDeepStrictEqual(scheme, apiKeyScheme(location, parameter));
  return Object.values(BUILT_IN_SCHEMES).some((builtIn) => isDeepStrictEqual(scheme, builtIn));
}

/** It is used, never together with another, at most once in a list, and with scopes only if it is OAuth2. */
function isUsedSimply({ name, kind }: SecurityScheme, lists: readonly Requirement[][]): boolean {
  const uses = lists.map((list) => list.filter((all) => all.some(({ scheme }) => scheme === name)));
  const isSimple = ([use, other]: Requirement): boolean => !other && (kind === "oauth2" || use?.scopes.length === 0);
  return uses.some((list) => list.length > 0) && uses.every((list) => list.length <= 1 && list.every(isSimple));
}
