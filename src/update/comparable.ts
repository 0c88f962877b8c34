import { posix } from "node:path";
import { isObject, type Json, type JsonObject, jsonObject, mapValues, omit } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { Node } from "../source/node.js";
import type { Places } from "../source/places.js";
import type { Origins } from "../targets/openapi/context.js";
import { writeNewest } from "../targets/openapi/document.js";
import { inVersion, type Lack, type Version } from "../targets/openapi/versions/index.js";
import { jsonPointer, schemaPointer, X } from "../vocabulary/openapi.js";

/** The schemas that a document declares by referring to them, each with where it is written. */
export function schemasElsewhere(hir: Hir, places: Places, root: Node): Map<string, Node> {
  const components = root.get("components").get("schemas");
  return new Map(
    hir.types.flatMap((declaration) => {
      const node = components.get(declaration.name).exists ? undefined : places.of(declaration);
      return node instanceof Node ? [[declaration.name, node] as const] : [];
    }),
  );
}

/**
 * Gives a way to say contracts so that two can be compared: all of each HIR, in a document's version and with its
 * references. The order of tags and of operations is the author's affair, unless the document has our extension for it.
 */
export function comparer(
  root: Node,
  version: Version,
  elsewhere: ReadonlyMap<string, Node>,
): (hir: Hir, origins?: Origins) => { document: JsonObject; lacks: Lack[] } {
  const references = new Map([...elsewhere].map(([name, node]) => [schemaPointer(name), referenceTo(node, root)]));
  const relocated = (value: Json): Json => {
    if (typeof value === "string") return references.get(value) ?? value;
    return Array.isArray(value) ? value.map(relocated) : isObject(value) ? mapValues(value, relocated) : value;
  };
  const ignored = root.document.file.text.includes(X.order) ? [] : [X.order];
  return (hir, origins) => {
    const { document, lacks } = inVersion(writeNewest(hir, origins), version, true);
    const tags = (document.tags as JsonObject[] | undefined)
      ?.map((tag) => omit(tag, ignored))
      .sort((a, b) => (String(a.name) < String(b.name) ? -1 : 1));
    const whole = jsonObject({ ...omit(document, ignored), tags });
    return { document: references.size > 0 ? (relocated(whole) as JsonObject) : whole, lacks };
  };
}

function referenceTo({ document: { url }, path }: Node, root: Node): string {
  const base = root.document.url;
  const way = posix.relative(posix.dirname(base.pathname), url.pathname);
  const file =
    url.href === base.href ? "" : url.protocol !== base.protocol ? url.href : way.startsWith("../") ? way : `./${way}`;
  return file + (path.length > 0 ? jsonPointer(path) : "");
}
