import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Cors, Deprecation, Operation, Requirement, Route } from "../../hir/model.js";
import { defaultOperationName } from "../../hir/names.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { type Context, readAnnotated, readFlag, readText, readTexts, reportIgnored } from "./context.js";
import { reportExtension } from "./extensions.js";
import { identifierAt } from "./idl-hints.js";
import { readBody, readResponses } from "./messages.js";
import { collectParameters } from "./parameters.js";
import { bindRoute } from "./route.js";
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

/** What holds for an operation that does not say otherwise. */
interface Defaults {
  security: Requirement[];
  cors?: Cors;
}

export function readOperation(site: Site, id: string, defaults: Defaults, context: Context): Operation {
  const { node, method } = site;
  const swagger = context.dialect === "2.0";
  const declared = collectParameters([...(site.inherited ? [site.inherited] : []), node.get("parameters")], context);
  const { route, parameters } = bindRoute(node, site.route, declared, context);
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
  for (const field of responseExtensions) reportExtension(field, context.reporter);
  const servers = swagger && node.get("schemes").exists ? readSwaggerServers(node, context) : [];
  const operation: Operation = compact({
    id,
    name,
    summary: readText(node.get("summary"), context),
    description: readText(node.get("description"), context),
    tags: nonEmpty(readTexts(node.get("tags"), context).slice(1)),
    deprecated: readDeprecation(node, context),
    method,
    routes: [route],
    ...messages,
    security: node.get("security").exists ? readRequirements(node.get("security"), context) : defaults.security,
    realm: realm === name ? undefined : realm,
    cors: node.get(X.cors).exists ? readCors(node.get(X.cors), context) : defaults.cors,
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
  return context.places.note(operation, node);
}

function readDeprecation(node: Node, context: Context): Deprecation | undefined {
  if (!readFlag(node.get("deprecated"), context)) return undefined;
  const dates = node.get(X.deprecated);
  return compact({ since: readText(dates.get("since"), context), after: readText(dates.get("after"), context) });
}

export function readCors(node: Node, context: Context): Cors | undefined {
  if (node.value === true) return {};
  if (Array.isArray(node.value) && node.value.length > 0) return { origins: readTexts(node, context) };
  return node.exists && node.value !== false ? reportIgnored(node, "true or a list of origins", context) : undefined;
}
