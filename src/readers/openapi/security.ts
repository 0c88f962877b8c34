import { compact, inJsonOrder, isObject } from "../../hir/json.js";
import type { Requirement, SecurityScheme } from "../../hir/model.js";
import { isToken } from "../../hir/operations.js";
import { suggest } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";
import { SCHEME_KINDS } from "../../vocabulary/openapi.js";
import { type Context, readExtras, readFields, readText } from "./context.js";
import { readSwaggerFlows } from "./swagger.js";

const READ = ["type", "in", "name", "scheme", "description"];
const FIELDS = { read: READ, kept: ["bearerFormat", "flows", "openIdConnectUrl", "oauth2MetadataUrl", "deprecated"] };
const SWAGGER_FIELDS = { read: [...READ, "flow", "authorizationUrl", "tokenUrl", "scopes"] };

function definitions(context: Context): Node {
  const { root, dialect, references } = context;
  const section = dialect === "2.0" ? root.get("securityDefinitions") : root.get("components").get("securitySchemes");
  return references.follow(section)?.node ?? section;
}

export function readSecuritySchemes(context: Context): SecurityScheme[] {
  const declared = readFields(definitions(context), context).flatMap((entry) => {
    const node = context.references.follow(entry)?.node;
    const scheme = node && readScheme(entry.key, node, context);
    return scheme ? context.places.note(scheme, node) : [];
  });
  const guessed = [...context.undeclaredSchemes].map(
    (name): SecurityScheme => ({ name, kind: "apiKey", in: "header", parameter: "Authorization" }),
  );
  return inJsonOrder([...declared, ...guessed]);
}

function readScheme(name: string, node: Node, context: Context): SecurityScheme | undefined {
  const fail = (key: string, message: string, help: string): undefined =>
    void context.reporter.error("bad-security-scheme", message, node.get(key), { help });
  const declared = node.get("type").text ?? "";
  const kind = (declared === "basic" ? "http" : declared) as SecurityScheme["kind"];
  if (!SCHEME_KINDS.includes(kind)) {
    return fail(
      "type",
      `the scheme \`${name}\` has no known type`,
      suggest(kind, SCHEME_KINDS, `use one of ${SCHEME_KINDS.join(", ")}`),
    );
  }
  const swagger = context.dialect === "2.0";
  const extras = readExtras(node, swagger ? SWAGGER_FIELDS : FIELDS, context);
  const scheme: SecurityScheme = {
    name,
    kind,
    description: readText(node.get("description"), context),
    extras: swagger && kind === "oauth2" ? { flows: readSwaggerFlows(node), ...extras } : extras,
  };
  if (kind === "apiKey") {
    const [location, parameter] = [node.get("in").text, node.get("name").text];
    if (location !== "header" && location !== "query" && location !== "cookie") {
      return fail("in", `the API key \`${name}\` has no known place`, "set `in` to header, query or cookie");
    }
    if (!parameter)
      return fail("name", `the API key \`${name}\` has no name`, "set `name` to the name that it is sent under");
    if (location === "header" && !isToken(parameter)) {
      const message = `\`${parameter}\` cannot be the name of a header, so no request passes \`${name}\``;
      context.reporter.warning("bad-name", message, node.get("name"), { help: "use letters, digits and dashes" });
    }
    return compact({ ...scheme, in: location, parameter });
  }
  if (kind !== "http") return compact(scheme);
  const http = declared === "basic" ? "basic" : node.get("scheme").text;
  if (!http || !isToken(http))
    return fail("scheme", `the scheme \`${name}\` names no HTTP scheme`, "set `scheme`, to `bearer` for example");
  return compact({ ...scheme, scheme: http });
}

/** Any doubt about a requirement is an error: a guess could leave an operation open. */
export function readRequirements(node: Node, context: Context): Requirement[] {
  const fail = (at: Node): [] => {
    const help = "write a list of objects, each from scheme names to lists of scopes: `[{ api_key: [] }]`";
    context.reporter.error("bad-security", "this is not a security requirement", at, { help });
    return [];
  };
  if (!Array.isArray(node.value)) return fail(node);
  const declared = definitions(context);
  return node.items().map((requirement) => {
    if (!isObject(requirement.value)) return fail(requirement);
    return requirement.fields().flatMap((use) => {
      const scopes = use.value ?? [];
      if (!Array.isArray(scopes) || !scopes.every((scope) => typeof scope === "string")) return fail(use);
      if (!declared.get(use.key).exists) {
        const names = declared.fields().map(({ key }) => key);
        const help = suggest(
          use.key,
          names,
          `declare it under \`${declared.key}\`${names.length > 0 ? `, which has ${names.join(", ")}` : ""}`,
        );
        const message = `the security scheme \`${use.key}\` is not declared; it still needs a verifier, which gets the Authorization header`;
        context.reporter.warning("unknown-scheme", message, use.name, { help });
        context.undeclaredSchemes.add(use.key);
      }
      return { scheme: use.key, scopes };
    });
  });
}
