import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Group, Hir, JsonObject, SecurityScheme } from "../../hir/model.js";
import { ROUTER_ERROR, scopesByScheme, X } from "../../vocabulary/openapi.js";
import { byName, Context, type Origins } from "./context.js";
import { writeUnused } from "./messages.js";
import { writePaths } from "./paths.js";

/** The contract in the newest version of OpenAPI, which can say all of it. */
export function writeNewest(hir: Hir, origins?: Origins): JsonObject {
  const context = new Context(hir, origins);
  const { paths, webhooks, orders } = writePaths(context);
  writeUnused(hir.unused ?? {}, context);
  if (hir.spellOut) context.share("responses", ROUTER_ERROR.name, ROUTER_ERROR.response);
  const { title, version, description } = hir.info;
  const components = jsonObject({
    schemas: byName(hir.types, (declaration) => context.schemas.declaration(declaration)),
    ...context.components,
    securitySchemes: byName(hir.securitySchemes, (scheme) => writeScheme(scheme, context)),
    ...hir.components,
  });
  const tags = hir.groups.filter(({ name }) => name !== "");
  return context.object(hir, {
    openapi: "3.2.0",
    info: context.object(hir.info, { title, version, description }),
    servers: nonEmpty(hir.servers.map((it) => context.object(it, { url: it.url, description: it.description }))),
    security: nonEmpty(hir.security.map(scopesByScheme)),
    tags: nonEmpty(tags.map((group) => writeTag(group, orders.get(group.name), context))),
    paths,
    webhooks,
    components: nonEmpty(components),
    [X.order]: orders.get(""),
    [X.constants]: byName(hir.constants, ({ description, type, value }) =>
      compact({ description, schema: context.schemas.of(type), value }),
    ),
    [X.annotationTypes]: byName(
      hir.annotationTypes ?? [],
      ({ members }) =>
        byName(members, (it) => compact({ schema: context.schemas.of(it.type), default: it.default })) ?? {},
    ),
  });
}

function writeTag(group: Group, order: string[] | undefined, context: Context): JsonObject {
  const { name, description, scope } = group;
  return context.object(group, { name, description, [X.scope]: scope, [X.extends]: group.extends, [X.order]: order });
}

function writeScheme(scheme: SecurityScheme, context: Context): JsonObject {
  const { kind: type, description, parameter: name } = scheme;
  return context.object(scheme, { type, description, in: scheme.in, name, scheme: scheme.scheme });
}
