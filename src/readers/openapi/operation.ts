import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Cors, Deprecation, Operation, Parameter, Requirement, Route } from "../../hir/model.js";
import { defaultOperationName } from "../../hir/names.js";
import { routeVariables } from "../../hir/routes.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { type Context, readAnnotated, readFlag, readText, readTexts, reportIgnored } from "./context.js";
import { identifierAt } from "./idl-hints.js";
import { readBody, readResponses } from "./messages.js";
import { collectParameters, type Declared, readParameter } from "./parameters.js";
import { readRequirements } from "./security.js";
import { readSignature } from "./signature.js";
import { readSwaggerBody, readSwaggerServers } from "./swagger.js";

const READ = [
  ...["operationId", "tags", "summary", "description", "deprecated", "parameters", "responses", "security"],
  ...[X.name, X.signature, X.routeOf, X.catchAll, X.deprecated, X.cors, X.realm, X.websocket],
];
const FIELDS = { read: [...READ, "requestBody", "callbacks"], kept: ["externalDocs", "servers"] };
const SWAGGER_FIELDS = { read: [...READ, "consumes", "produces", "schemes"], kept: ["externalDocs"] };

/** Where an operation stands in its document. */
export interface Site {
  node: Node;
  method: string;
  route: Route;
  /** The path item's `parameters`. */
  inherited?: Node;
}

/** The group that an operation belongs to: its first tag. */
export function groupOf({ node }: Site): string {
  const { value } = node.get("tags").get("0");
  return typeof value === "object" || value === undefined ? "" : String(value);
}

export function readOperation(site: Site, id: string, defaultSecurity: Requirement[], context: Context): Operation {
  const { node, method } = site;
  const swagger = context.dialect === "2.0";
  const declared = collectParameters([...(site.inherited ? [site.inherited] : []), node.get("parameters")], context);
  const { route, parameters } = bindRoute(site, declared, context);
  const messages = {
    parameters,
    body: swagger ? readSwaggerBody(node, declared, context) : readBody(node, context),
    responses: readResponses(node, context),
  };
  const group = groupOf(site);
  const hinted = identifierAt(node.get(X.name));
  const name = hinted !== undefined && id.endsWith(`.${hinted}`) ? hinted : defaultOperationName(id, group);
  const realm = readText(node.get(X.realm), context);
  const { extras, annotations } = readAnnotated(node, swagger ? SWAGGER_FIELDS : FIELDS, context);
  const responseExtensions = node
    .get("responses")
    .fields()
    .filter(({ key }) => key.startsWith("x-"));
  const servers = swagger && node.get("schemes").exists ? readSwaggerServers(node, context) : [];
  return compact({
    id,
    name,
    summary: readText(node.get("summary"), context),
    description: readText(node.get("description"), context),
    tags: nonEmpty(readTexts(node.get("tags"), context).slice(1)),
    deprecated: readDeprecation(node, context),
    method,
    routes: [route],
    ...messages,
    security: node.get("security").exists ? readRequirements(node.get("security"), context) : defaultSecurity,
    realm: realm === name ? undefined : realm,
    cors: readCors(node.get(X.cors), context),
    signature: readSignature(node.get(X.signature), messages, context),
    extras: nonEmpty(
      jsonObject({
        servers: nonEmpty(servers),
        ...extras,
        responses: nonEmpty(Object.fromEntries(responseExtensions.map(({ key, value }) => [key, value]))),
      }),
    ),
    annotations,
  });
}

function readDeprecation(node: Node, context: Context): Deprecation | undefined {
  if (!readFlag(node.get("deprecated"), context)) return undefined;
  const dates = node.get(X.deprecated);
  return compact({ since: readText(dates.get("since"), context), after: readText(dates.get("after"), context) });
}

function readCors(node: Node, context: Context): Cors | undefined {
  if (node.value === true) return {};
  if (Array.isArray(node.value) && node.value.length > 0) return { origins: readTexts(node, context) };
  return node.exists && node.value !== false ? reportIgnored(node, "true or a list of origins", context) : undefined;
}

/** Makes the route's variables and the path parameters match one to one. */
function bindRoute(
  site: Site,
  declared: readonly Declared[],
  context: Context,
): { route: Route; parameters: Parameter[] } {
  const { reporter } = context;
  const named = new Set(declared.filter((parameter) => parameter.in === "path").map(({ name }) => name));
  const route = { ...site.route };
  let greedy = site.node.get(X.catchAll).value === true;
  // Gateways write a catch-all as `{+name}`, `{name+}` or `{name*}`, and declare plain `name`.
  route.path = route.path.replace(/\{([^{}]+)\}/g, (variable, name: string, offset: number, path: string) => {
    const plain = name.replace(/^[+*]|[+*]$/, "");
    if (named.has(name) || !named.has(plain)) return variable;
    greedy ||= offset + variable.length === path.length;
    return `{${plain}}`;
  });
  if (greedy && /\/\{[^{}]+\}$/.test(route.path)) route.catchAll = true;

  const variables = new Set(routeVariables(route.path));
  const parameters = declared.flatMap((parameter) => {
    const { node, name } = parameter;
    if (parameter.in === "body" || parameter.in === "formData") return [];
    if (parameter.in === "path" && !variables.has(name)) {
      const help = `put {${name}} into the path, or change the parameter's \`in\``;
      reporter.warning(
        "unused-path-parameter",
        `the path has no {${name}}; the parameter is left out`,
        node.get("name"),
        { help },
      );
      return [];
    }
    if (parameter.in === "header" && /^(accept|content-type)$/i.test(name)) {
      const message = `the media types decide \`${name}\`; as a parameter it is passed on unchecked`;
      reporter.warning("reserved-header", message, node.get("name"), { help: "remove the parameter" });
    }
    return readParameter(parameter, context) ?? [];
  });
  for (const name of variables) {
    if (named.has(name)) continue;
    const help = `add a parameter with \`name: ${name}\` and \`in: path\``;
    reporter.warning("undeclared-path-variable", `{${name}} has no parameter; it is read as a string`, site.node, {
      help,
    });
    parameters.push({ name, in: "path", required: true, type: { kind: "string" }, style: "simple", explode: false });
  }
  return { route, parameters };
}
