import { type JsonObject, jsonObject, omit } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import type { Node } from "../source/node.js";
import type { Origins } from "../targets/openapi/context.js";
import { writeNewest } from "../targets/openapi/document.js";
import { inVersion, type Lack, type Version } from "../targets/openapi/versions/index.js";
import { X } from "../vocabulary/openapi.js";

/** The version of a document; nothing for Swagger 2.0. */
export function versionOf(root: Node): Version | undefined {
  const { value } = root.get("openapi");
  return root.get("swagger").exists
    ? undefined
    : ((typeof value === "number" ? value.toFixed(1) : String(value)).slice(0, 3) as Version);
}

/**
 * All of a HIR in the version of the document at `root`, so that two can be compared and their differences carried over.
 * The order of tags and of operations is the author's affair, unless the document has our extension for it.
 */
export function comparable(hir: Hir, root: Node, origins?: Origins): { document: JsonObject; lacks: Lack[] } {
  const ignored = root.document.file.text.includes(X.order) ? [] : [X.order];
  const { document, lacks } = inVersion(writeNewest(hir, origins), versionOf(root) ?? "3.2", true);
  const tags = (document.tags as JsonObject[] | undefined)
    ?.map((tag) => omit(tag, ignored))
    .sort((a, b) => (String(a.name) < String(b.name) ? -1 : 1));
  return { document: jsonObject({ ...omit(document, ignored), tags }), lacks };
}
