import { compact, isObject, jsonObject, nonEmpty } from "../../../hir/json.js";
import type { Json, Requirement, SecurityScheme } from "../../../hir/model.js";
import { isToken } from "../../../hir/operations.js";
import { suggest } from "../../../source/diagnostics.js";
import { SCHEME_ANNOTATIONS } from "../../../vocabulary/idl-annotations.js";
import { apiKeyScheme, BUILT_IN_SCHEMES } from "../../../vocabulary/idl-http.js";
import { SCHEME_KINDS } from "../../../vocabulary/openapi.js";
import type { Use } from "../types/annotation-use.js";
import type { Annotations } from "../types/annotations.js";

export interface Security {
  requirements: Requirement[];
  realm?: string;
}

/** The contract's security schemes: those that it declares, then those that XIDL's annotations imply, by name. */
export class Schemes {
  readonly #declared = new Map<string, SecurityScheme>();
  readonly #implied = new Map<string, SecurityScheme>();

  get all(): SecurityScheme[] {
    return [...this.#declared.values(), ...[...this.#implied.values()].sort((a, b) => (a.name < b.name ? -1 : 1))];
  }

  declare(use: Use): void {
    const name = use.text(use.need("scheme_name"));
    const isKind = (value: Json): value is SecurityScheme["kind"] => SCHEME_KINDS.includes(value as string);
    const kind = use.checked(use.need("type"), isKind, `one of ${SCHEME_KINDS.join(", ")}`);
    if (name === undefined || !kind) return;
    if (this.#declared.has(name))
      use.fail(`the scheme \`${name}\` is declared twice`, "rename or remove one of them", use.at, "duplicate-name");
    const http = kind === "http" ? use.text(use.need("scheme")) : undefined;
    if (http !== undefined && !isToken(http))
      use.fail(`\`${http}\` is not an HTTP scheme`, 'write "bearer", for example', use.get("scheme")?.at);
    const extras = nonEmpty(jsonObject({ flows: use.object(use.get("flows")), ...use.object(use.get("extras")) }));
    this.#declared.set(
      name,
      compact({
        name,
        kind,
        ...(kind === "apiKey" && readKey(use, "warning")),
        scheme: http,
        description: use.text(use.get("description")),
        extras,
      }),
    );
  }

  /** The security that some annotations state, if they state any. */
  read(annotations: Annotations): Security | undefined {
    const none = annotations.take("no_security");
    const uses = annotations.takeAll(...SCHEME_ANNOTATIONS);
    const [first] = uses;
    if (!first) return none && { requirements: [] };
    const { reporter } = first.scope.context;
    if (none) {
      const details = { help: "remove one of them", related: { message: "the scheme is given here", at: first.at } };
      reporter.error("security-conflict", `@no_security stands beside @${first.name}`, none.at, details);
    }
    const seen = new Map<string, Use>();
    const requirements = uses.map((use): Requirement => {
      if (use.name === "security") return this.#readNamed(use);
      const scheme = this.#imply(use);
      const earlier = seen.get(scheme);
      if (earlier)
        reporter.error("duplicate-scheme", `the scheme \`${scheme}\` is given twice`, use.at, {
          help: "remove one of them",
          related: { message: "first given here", at: earlier.at },
        });
      else seen.set(scheme, use);
      return [{ scheme, scopes: use.texts(use.get("scopes")) }];
    });
    const basic = seen.get("http_basic");
    return { requirements, realm: basic?.text(basic.get("realm")) };
  }

  #imply(use: Use): string {
    const key = use.name === "api_key" ? readKey(use, "error") : undefined;
    if (use.name === "api_key" && !key) return `@${use.at.start}`;
    const scheme: SecurityScheme = key
      ? apiKeyScheme(key.in, key.parameter)
      : BUILT_IN_SCHEMES[use.name as keyof typeof BUILT_IN_SCHEMES];
    const known = this.#declared.get(scheme.name) ?? this.#implied.get(scheme.name);
    const wire = (it: SecurityScheme): string =>
      [
        it.kind,
        it.in,
        it.in === "header" ? it.parameter?.toLowerCase() : it.parameter,
        it.scheme?.toLowerCase(),
      ].join();
    if (!known) this.#implied.set(scheme.name, scheme);
    else if (wire(known) !== wire(scheme))
      use.fail(
        `another scheme already has the name \`${scheme.name}\``,
        "declare this one with @security_scheme",
        use.at,
        "duplicate-name",
      );
    return scheme.name;
  }

  /** `@security("name", scopes = […])`, or an object of schemes that must all pass. */
  #readNamed(use: Use): Requirement {
    const isScopes = (value: Json): boolean =>
      Array.isArray(value) && value.every((scope) => typeof scope === "string");
    const fits = (value: Json): value is string | Record<string, string[]> =>
      typeof value === "string" || (isObject(value) && Object.values(value).every(isScopes));
    const stated =
      use.checked(use.need("scheme"), fits, "the name of a scheme, or an object from names to scopes") ?? {};
    if (typeof stated !== "string" && use.get("scopes"))
      use.fail("these scopes belong to no scheme", "put them into the object", use.get("scopes")?.at);
    const entries =
      typeof stated === "string" ? [[stated, use.texts(use.get("scopes"))] as const] : Object.entries(stated);
    return entries.map(([scheme, scopes]) => {
      const help = suggest(
        scheme,
        [...this.#declared.keys()],
        "declare it with @security_scheme on the @contract module",
      );
      if (!this.#declared.has(scheme))
        use.fail(`the security scheme \`${scheme}\` is not declared`, help, use.get("scheme")?.at, "unknown-scheme");
      return { scheme, scopes };
    });
  }
}

function readKey(
  use: Use,
  severity: "error" | "warning",
): { in: "header" | "query" | "cookie"; parameter: string } | undefined {
  const [location, parameter] = [use.text(use.get("in")), use.text(use.get("name"))];
  if (!parameter) use.fail("the API key has no name", 'add `name = "X-Key"`', use.get("name")?.at, "bad-api-key");
  if (location !== "header" && location !== "query" && location !== "cookie") {
    return use.fail(
      "the API key has no known place",
      'set `in` to "header", "query" or "cookie"',
      use.get("in")?.at,
      "bad-api-key",
    );
  }
  if (parameter && location !== "query" && !isToken(parameter)) {
    use.scope.context.reporter[severity](
      "bad-name",
      `\`${parameter}\` cannot be the name of a ${location}`,
      use.get("name")?.at ?? use.at,
      { help: "use letters, digits and dashes" },
    );
  }
  return parameter ? { in: location, parameter } : undefined;
}
