import { isDeepStrictEqual } from "node:util";
import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Hir, Info, JsonObject, Server } from "../../hir/model.js";
import { settle } from "../../hir/settle.js";
import { SECTIONS, UNMODELLED_SECTIONS } from "../../hir/shared.js";
import { detailsOf, type Reporter } from "../../source/diagnostics.js";
import type { DataDocument } from "../../source/document.js";
import type { Node } from "../../source/node.js";
import type { Reading } from "../../source/reading.js";
import { ROUTER_ERROR, X } from "../../vocabulary/openapi.js";
import { readShared } from "./content.js";
import {
  type Context,
  type Dialect,
  readAnnotated,
  readExtras,
  readItems,
  readText,
  reportIgnored,
} from "./context.js";
import { Declarations } from "./declarations.js";
import { MORE_PATHS } from "./extensions.js";
import { readGroups } from "./groups.js";
import { readAnnotationTypes, readConstants } from "./idl-hints.js";
import { readOperations } from "./operations.js";
import type { ReachOptions } from "./reach.js";
import { References } from "./references.js";
import { Roundings } from "./rounding.js";
import { readRequirements, readSecuritySchemes } from "./security.js";
import { readSwaggerServers } from "./swagger.js";
import { readUnmodelled, readUnused } from "./unused.js";

interface OpenApiOptions extends ReachOptions {
  /** Name operations that have no `operationId` after their method and path. */
  inferIds?: boolean;
}

const READ = ["info", "paths", "security", "tags", X.constants, X.annotationTypes, X.order, X.cors];
const FIELDS = {
  read: [...READ, "openapi", "servers", "components", "webhooks"],
  kept: ["externalDocs", "jsonSchemaDialect", "$self"],
};
const SWAGGER_FIELDS = {
  read: [
    ...[...READ, "swagger", "host", "basePath", "schemes", "consumes", "produces"],
    ...["definitions", "parameters", "responses", "securityDefinitions"],
  ],
  kept: ["externalDocs"],
};
const INFO_FIELDS = {
  read: ["title", "version", "description"],
  kept: ["summary", "termsOfService", "contact", "license"],
};
const SERVER_FIELDS = { read: ["url", "description"], kept: ["variables", "name"] };
const COMPONENT_FIELDS = {
  read: [...SECTIONS, ...UNMODELLED_SECTIONS, "schemas", "securitySchemes", "examples", "links"],
};

/** Reads Swagger 2.0 or OpenAPI 3.0 to 3.2. */
export function readOpenApi(document: DataDocument, reading: Reading, options: OpenApiOptions): Hir | undefined {
  const { root } = document;
  const { reporter } = reading;
  if (!root.get(MORE_PATHS).exists) return readDocument(document, reading, options, false);
  const attempt = reporter.attempt(() => readDocument(document, reading, options, true));
  if ("result" in attempt) return attempt.result;
  // Converters leave an extension as it was, so it may refer to what is no longer there.
  const hir = readDocument(document, reading, options, false);
  const { error } = attempt;
  const warning = `the operations under \`${MORE_PATHS}\` are not served, for this error: ${error.message}`;
  if (!reporter.failed) reporter.warning("unserved-operation", warning, root.get(MORE_PATHS).name, detailsOf(error));
  return hir;
}

function readDocument(
  document: DataDocument,
  { title, sources, reporter, places }: Reading,
  options: OpenApiOptions,
  hasMorePaths: boolean,
): Hir | undefined {
  const { root } = document;
  const dialect = readDialect(root, reporter);
  if (!dialect) return undefined;
  const references = new References(document, sources, reporter, options);
  const declarations = new Declarations();
  const components =
    dialect === "2.0" ? root : (references.follow(root.get("components"))?.node ?? root.get("components"));
  const spellOut = isDeepStrictEqual(components.get("responses").get(ROUTER_ERROR.name).value, ROUTER_ERROR.response);
  const context: Context = {
    root,
    dialect,
    spellOut,
    inferIds: options.inferIds === true,
    hasMorePaths,
    reporter,
    places,
    roundings: new Roundings(),
    references,
    declarations,
    undeclaredSchemes: new Set(),
  };

  const schemas = references.follow(components.get(dialect === "2.0" ? "definitions" : "schemas"));
  if (schemas) declarations.declareComponents(schemas.node, context);
  const security = root.get("security").exists ? readRequirements(root.get("security"), context) : [];
  const { placed, webhooks, pathItems } = readOperations(security, context);
  const constants = readConstants(context);
  const annotationTypes = readAnnotationTypes(context);
  const unused = readUnused(components, [...placed.map(({ operation }) => operation), ...webhooks], context);
  context.roundings.report(reporter);
  const fields = dialect === "2.0" ? SWAGGER_FIELDS : FIELDS;
  const hir = compact<Hir>({
    version: 1,
    info: readInfo(root.get("info"), title, context),
    servers: dialect === "2.0" ? readSwaggerServers(root, context) : readServers(root.get("servers"), context),
    securitySchemes: readSecuritySchemes(context),
    security,
    spellOut,
    constants,
    types: declarations.finish(context),
    groups: readGroups(placed, context),
    webhooks,
    annotationTypes,
    pathItems,
    components: dialect === "2.0" ? undefined : readKeptComponents(components, context),
    unused,
    ...readAnnotated(root, { ...fields, read: [...fields.read, ...(hasMorePaths ? [MORE_PATHS] : [])] }, context),
  });
  return places.finish(settle(hir), root);
}

function readDialect(root: Node, reporter: Reporter): Dialect | undefined {
  const field = root.get(root.get("swagger").exists ? "swagger" : "openapi");
  if (!field.exists) {
    const help = 'an OpenAPI document has `openapi: 3.1.0` or `swagger: "2.0"` at its top; an IDL file ends in .idl';
    reporter.error("not-openapi", "this is not an OpenAPI document", root, { help });
    return undefined;
  }
  const version = typeof field.value === "number" ? field.value.toFixed(1) : (field.text ?? "");
  const [, known] = /^(2\.0|3\.[012])($|\.)/.exec(version) ?? [];
  if (known) return known === "3.2" ? "3.1" : (known as Dialect);
  const help = "use Swagger 2.0, or OpenAPI 3.0, 3.1 or 3.2";
  reporter.error("unknown-version", `version ${JSON.stringify(field.value)} is not supported`, field, { help });
  return undefined;
}

function readInfo(use: Node, title: string, context: Context): Info {
  const node = context.references.follow(use)?.node ?? use;
  return compact({
    title: readText(node.get("title"), context) ?? title,
    version: readVersion(node.get("version"), context),
    description: readText(node.get("description"), context),
    extras: readExtras(node, INFO_FIELDS, context),
  });
}

/** A number has lost its trailing zeros by now, so `1.10` is taken from the text. */
function readVersion(node: Node, context: Context): string {
  if (typeof node.value !== "number") return readText(node, context) ?? "0.0.0";
  const { excerpt, excerptOffset, length } = node.locate()();
  const written = excerpt.slice(excerptOffset, excerptOffset + length);
  const version = Number(written) === node.value ? written : String(node.value);
  context.reporter.warning("wrong-type", `\`version\` should be text; it is read as "${version}"`, node, {
    help: "put it in quotes",
  });
  return version;
}

function readServers(node: Node, context: Context): Server[] {
  return readItems(node, context).flatMap((server) => {
    const url = readText(server.get("url"), context);
    if (url === undefined) return reportIgnored(server.get("url"), "text", context) ?? [];
    const description = readText(server.get("description"), context);
    return compact({ url, description, extras: readExtras(server, SERVER_FIELDS, context) });
  });
}

function readKeptComponents(components: Node, context: Context): JsonObject | undefined {
  const [examples, links] = (["examples", "links"] as const).map((section) =>
    readShared(components.get(section), section, context),
  );
  return nonEmpty(
    jsonObject({
      examples,
      links,
      ...readUnmodelled(components, context),
      ...readExtras(components, COMPONENT_FIELDS, context),
    }),
  );
}
