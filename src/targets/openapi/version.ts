import { isObject } from "../../hir/json.js";
import type { Hir, Json, Operation } from "../../hir/model.js";
import { isStream } from "../../hir/operations.js";
import { allOperations, typesOfOperation, walkType } from "../../hir/walk.js";
import { hasField } from "../../vocabulary/openapi.js";

/** 3.1 has the wider tool support, so 3.2 is only for a contract that uses something new in it. */
export function versionFor(hir: Hir): "3.1.0" | "3.2.0" {
  const operations = allOperations(hir);
  let isNew =
    has(hir.extras, "$self") ||
    hir.servers.some(({ extras }) => has(extras, "name")) ||
    hir.groups.some(({ extras }) => has(extras, "summary", "parent", "kind")) ||
    hir.securitySchemes.some(
      ({ extras }) => has(extras, "oauth2MetadataUrl", "deprecated") || has(extras?.flows, "deviceAuthorization"),
    ) ||
    hasNewExample(hir.components?.examples) ||
    operations.some(isNewOperation);
  for (const root of [...hir.types.map(({ type }) => type), ...operations.flatMap(typesOfOperation)]) {
    walkType(root, ({ discriminator, xml }) => {
      isNew ||= discriminator?.fallback !== undefined || has(xml, "nodeType");
    });
  }
  return isNew ? "3.2.0" : "3.1.0";
}

function isNewOperation({ method, parameters, body, responses }: Operation): boolean {
  const values = [...parameters, ...responses.flatMap(({ headers }) => headers)];
  const contents = [...(body?.content ?? []), ...responses.flatMap(({ content }) => content)];
  return (
    method === "QUERY" ||
    !hasField(method) ||
    responses.some(({ extras }) => has(extras, "summary")) ||
    values.some((value) => value.in === "querystring" || value.style === "cookie") ||
    contents.some((content) => content.type && isStream(content) && content.codec !== "websocket") ||
    contents.some(({ extras }) => has(extras, "description", "prefixEncoding", "itemEncoding")) ||
    [...values, ...contents].some(({ examples }) => hasNewExample(examples))
  );
}

function hasNewExample(examples: Json | undefined): boolean {
  return isObject(examples) && Object.values(examples).some((example) => has(example, "dataValue", "serializedValue"));
}

function has(value: Json | undefined, ...keys: string[]): boolean {
  return isObject(value) && keys.some((key) => key in value);
}
