import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type JsonObject, jsonObject, mapValues, nonEmpty, omit } from "../hir/json.js";
import { PATH_ITEM_METHODS } from "../vocabulary/openapi.js";
import { childOf, localPath, valueAt } from "../vocabulary/pointers.js";
import { withNewKeys } from "./text/pairing.js";

const listOf = (holder: Json | undefined): Json[] => {
  const list = childOf(holder, "parameters");
  return Array.isArray(list) ? list : [];
};

/**
 * Edits a path item as if each operation had all of its parameters itself, as ours do. Those that all of them still
 * start with stay with the path; any other moves to the operations that have it.
 */
export function withSharedParameters(
  item: JsonObject,
  root: JsonObject,
  edit: (flat: JsonObject) => JsonObject,
): JsonObject {
  const keyOf = (parameter: Json | undefined): string => {
    const path = localPath(childOf(parameter, "$ref"), root);
    const declared = (path && valueAt(root, path)) ?? parameter;
    return JSON.stringify(["in", "name", "$ref"].map((key) => childOf(declared, key)));
  };
  const shared = listOf(item);
  const edited = edit(
    mapOperations(omit(item, ["parameters"]), (operation) =>
      withList(operation, [...new Map([...shared, ...listOf(operation)].map((it) => [keyOf(it), it])).values()]),
    ),
  );

  const lists = PATH_ITEM_METHODS.filter((method) => isObject(edited[method])).map((method) => listOf(edited[method]));
  const known = new Set([shared, ...PATH_ITEM_METHODS.map((method) => listOf(item[method]))].flat().map(keyOf));
  const kept: Json[] = [];
  for (const parameter of shared) {
    const uses = lists.map((list) => list[kept.length]);
    const [first] = uses;
    const isOverridden = PATH_ITEM_METHODS.some((method) =>
      listOf(item[method]).some((own) => isDeepStrictEqual(own, first)),
    );
    const isCommon = first !== undefined && !isOverridden && uses.every((use) => isDeepStrictEqual(use, first));
    const isRenamed = !known.has(keyOf(first)) && !lists.flat().some((use) => keyOf(use) === keyOf(parameter));
    if (isCommon && (keyOf(first) === keyOf(parameter) || isRenamed)) kept.push(first);
    else if (uses.every((use) => use !== undefined && keyOf(use) === keyOf(parameter))) kept.push(parameter);
  }

  const folded = mapOperations(edited, (operation, method) => {
    const original = listOf(item[method]);
    const ranks = new Map(original.map((it, index) => [keyOf(it), index]));
    const all = listOf(operation);
    const own = all.slice(kept.length);
    for (const [index, use] of all.slice(0, kept.length).entries())
      if (ranks.has(keyOf(use)) || !isDeepStrictEqual(use, kept[index])) own.splice(ranks.get(keyOf(use)) ?? 0, 0, use);
    const isSame =
      own.length === original.length && own.every((it) => original.some((other) => isDeepStrictEqual(it, other)));
    const rest = (list: Json[]): Json[] => list.filter((it) => !kept.some((other) => keyOf(other) === keyOf(it)));
    if (!isSame || !isDeepStrictEqual(rest(own), rest(original))) return withList(operation, nonEmpty(own));
    return withList(operation, childOf(item[method], "parameters"));
  });
  const keys = withNewKeys(Object.keys(folded), Object.keys(item), (key) => key === "parameters", true);
  return jsonObject(Object.fromEntries(keys.map((key) => [key, key === "parameters" ? nonEmpty(kept) : folded[key]])));
}

function mapOperations(item: JsonObject, change: (operation: JsonObject, method: string) => JsonObject): JsonObject {
  return mapValues(item, (value, key) =>
    PATH_ITEM_METHODS.includes(key) && isObject(value) ? change(value, key) : value,
  );
}

/** A list that is new goes before the messages. */
function withList(operation: JsonObject, parameters: Json | undefined): JsonObject {
  const entries = Object.entries(operation);
  const at =
    "parameters" in operation
      ? entries.length
      : entries.findIndex(([key]) => key === "requestBody" || key === "responses");
  return jsonObject(
    Object.fromEntries<Json | undefined>([...entries.slice(0, at), ["parameters", parameters], ...entries.slice(at)]),
  );
}
