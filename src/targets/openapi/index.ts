import { compact, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Group, Hir, JsonObject, SecurityScheme } from "../../hir/model.js";
import { ROUTER_ERROR, X } from "../../vocabulary/openapi.js";
import type { Target } from "../target.js";
import { annotated, byName, Context } from "./context.js";
import { writeUnused } from "./messages.js";
import { writePaths } from "./paths.js";
import { versionFor } from "./version.js";

export const openApiTarget: Target = async (hir, { format }) => {
  const document = writeDocument(hir);
  const filecontent =
    format === "yaml"
      ? (await import("js-yaml")).dump(document, { noRefs: true, lineWidth: -1 })
      : `${JSON.stringify(document, null, 2)}\n`;
  return [{ filename: `openapi.${format}`, filecontent }];
};

export function writeDocument(hir: Hir): JsonObject {
  const context = new Context(hir);
  const { paths, webhooks, orders } = writePaths(context);
  writeUnused(hir.unused ?? {}, context);
  if (hir.spellOut) context.share("responses", ROUTER_ERROR.name, ROUTER_ERROR.response);
  const { title, version, description } = hir.info;
  const components = jsonObject({
    schemas: byName(hir.types, (declaration) => context.schemas.declaration(declaration)),
    ...context.components,
    securitySchemes: byName(hir.securitySchemes, writeScheme),
    ...hir.components,
  });
  const tags = hir.groups.filter(({ name }) => name !== "");
  return annotated(hir, {
    openapi: versionFor(hir),
    info: annotated(hir.info, { title, version, description }),
    servers: nonEmpty(hir.servers.map((it) => annotated(it, { url: it.url, description: it.description }))),
    security: nonEmpty(context.requirements(hir.security)),
    tags: nonEmpty(tags.map((group) => writeTag(group, orders.get(group.name)))),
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

function writeTag(group: Group, order: string[] | undefined): JsonObject {
  const { name, description, scope } = group;
  return annotated(group, { name, description, [X.scope]: scope, [X.extends]: group.extends, [X.order]: order });
}

function writeScheme(scheme: SecurityScheme): JsonObject {
  const { kind: type, description, parameter: name } = scheme;
  return annotated(scheme, { type, description, in: scheme.in, name, scheme: scheme.scheme });
}
