import { posix } from "node:path";
import { isObject, type Json, type JsonObject, jsonObject, nonEmpty, omit } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { reachable } from "../hir/walk.js";
import { Node } from "../source/node.js";
import type { Places } from "../source/places.js";
import { jsonPointer, schemaPointer } from "../vocabulary/openapi.js";
import { localPath, valueAt } from "../vocabulary/pointers.js";
import { differenceOf, mapTexts } from "./values.js";

/** The schemas that a document declares by referring to them, and that we list as components: each with where it is written. */
export type Elsewhere = ReadonlyMap<string, Node>;

export function schemasElsewhere(hir: Hir, places: Places, root: Node): Elsewhere {
  const components = root.get("components").get("schemas");
  return new Map(
    hir.types.flatMap((declaration) => {
      const node = components.get(declaration.name).exists ? undefined : places.of(declaration);
      return node instanceof Node ? [[declaration.name, node] as const] : [];
    }),
  );
}

/** A schema in another file that has not changed, and that nothing refers to any more, is not the document's to keep. */
export function lessStrays(after: JsonObject, before: JsonObject, elsewhere: Elsewhere, root: Node): JsonObject {
  const schemaOf = (document: JsonObject, name: string): Json | undefined =>
    valueAt(document, ["components", "schemas", name]);
  const names = [...elsewhere].flatMap(([name, { document }]) =>
    document === root.document || differenceOf(schemaOf(before, name), schemaOf(after, name)) ? [] : name,
  );
  if (names.length === 0) return after;
  const without = (strays: readonly string[]): JsonObject => {
    const { schemas = {}, ...others } = after.components as Record<string, JsonObject>;
    return jsonObject({
      ...after,
      components: nonEmpty(jsonObject({ schemas: nonEmpty(omit(schemas, strays)), ...others })),
    });
  };
  const byPointer = new Map(names.map((name) => [schemaPointer(name), name]));
  const namesIn = (value: Json = null): string[] =>
    typeof value === "object"
      ? Object.values(value ?? {}).flatMap((child) => namesIn(child))
      : [byPointer.get(String(value)) ?? []].flat();
  const needed = reachable(namesIn(without(names)), (name) => namesIn(schemaOf(after, name)));
  return without(names.filter((name) => !needed.has(name)));
}

/** Gives one of our documents the author's references to those schemas. */
export function withOwnReferences(document: JsonObject, elsewhere: Elsewhere, root: Node): JsonObject {
  const references = new Map([...elsewhere].map(([name, node]) => [schemaPointer(name), referenceTo(node, root)]));
  return references.size > 0 ? (mapTexts(document, (text) => references.get(text) ?? text) as JsonObject) : document;
}

/**
 * A reference may lead into an operation or another schema, which makes one text stand for two things. Where one of
 * those has changed, or the last reference is gone, the schema becomes a component. Gives the document after that, and the schemas that stay.
 */
export function withComponents(
  root: Node,
  elsewhere: Elsewhere,
  before: JsonObject,
  after: JsonObject,
): { value: JsonObject; rest: Elsewhere } | undefined {
  const hasChanged = (path: readonly string[]): boolean =>
    differenceOf(valueAt(before, path), valueAt(after, path)) !== undefined;
  const text = JSON.stringify(after);
  const isOrphan = (name: string): boolean => !text.includes(JSON.stringify(schemaPointer(name)));
  const moved = [...elsewhere].filter(
    ([name, { document, path }]) =>
      document === root.document && (hasChanged(path) || hasChanged(["components", "schemas", name]) || isOrphan(name)),
  );
  if (moved.length === 0) return undefined;
  const references = new Map(moved.map(([name, { path }]) => [jsonPointer(path), schemaPointer(name)]));
  const own = root.value as JsonObject;
  const components = isObject(own.components) ? own.components : {};
  const schemas = {
    ...(components.schemas as JsonObject | undefined),
    ...Object.fromEntries(moved.map(([name, node]) => [name, node.value ?? null])),
  };
  const value = mapTexts(
    { ...own, components: { ...components, schemas } },
    (text) => references.get(jsonPointer(localPath(text, own) ?? [])) ?? text,
  );
  return {
    value: value as JsonObject,
    rest: new Map([...elsewhere].filter(([name]) => !moved.some(([other]) => other === name))),
  };
}

function referenceTo({ document: { url }, path }: Node, root: Node): string {
  const base = root.document.url;
  const way = posix.relative(posix.dirname(base.pathname), url.pathname);
  const file =
    url.href === base.href ? "" : url.protocol !== base.protocol ? url.href : way.startsWith("../") ? way : `./${way}`;
  return file + (path.length > 0 ? jsonPointer(path) : "");
}
