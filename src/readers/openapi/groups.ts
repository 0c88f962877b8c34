import { compact, groupBy, nonEmpty } from "../../hir/json.js";
import type { Group, Operation } from "../../hir/model.js";
import { scopeOf } from "../../hir/names.js";
import { ancestorsOf } from "../../hir/operations.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { type Context, readAnnotated, readItems, readText, readTexts, reportIgnored } from "./context.js";
import type { Placed } from "./operations.js";

const TAG_FIELDS = {
  read: ["name", "description", X.scope, X.extends, X.order],
  kept: ["externalDocs", "summary", "parent", "kind"],
};

/** Declared tags in their order, then tags that are only used, then the operations without one. */
export function readGroups(placed: readonly Placed[], context: Context): Group[] {
  const members = groupBy(placed, ({ group }) => group);
  const operationsOf = (name: string, order?: Node): Operation[] => {
    const operations = (members.get(name) ?? []).map(({ operation }) => operation);
    const ranks = new Map((order ? readTexts(order, context) : []).map((id, rank) => [id, rank]));
    return operations.sort((a, b) => (ranks.get(a.id) ?? ranks.size) - (ranks.get(b.id) ?? ranks.size));
  };
  const groups = new Map<string, Group>();
  for (const tag of readItems(context.root.get("tags"), context)) {
    const name = tag.text ?? readText(tag.get("name"), context);
    if (!name || groups.has(name)) {
      reportIgnored(tag.get("name"), "a name that no other tag has", context);
      continue;
    }
    const group = compact({
      name,
      scope: scopeOf(name, tag.get(X.scope).text),
      description: readText(tag.get("description"), context),
      extends: nonEmpty(readTexts(tag.get(X.extends), context)),
      operations: operationsOf(name, tag.get(X.order)),
      ...readAnnotated(tag, TAG_FIELDS, context),
    });
    groups.set(name, context.places.note(group, tag));
  }
  for (const name of members.keys()) {
    if (name !== "" && !groups.has(name)) groups.set(name, { name, operations: operationsOf(name) });
  }
  if (members.has("")) groups.set("", { name: "", operations: operationsOf("", context.root.get(X.order)) });
  dropBrokenInheritance(groups);
  return [...groups.values()];
}

/** An edit may have removed a base, or closed a loop. */
function dropBrokenInheritance(groups: ReadonlyMap<string, Group>): void {
  for (const group of groups.values()) {
    if (!group.extends) continue;
    group.extends = group.extends.filter((name) => {
      const base = groups.get(name);
      return base && name !== "" && base !== group && !ancestorsOf(base, [...groups.values()]).includes(group);
    });
    if (group.extends.length === 0) delete group.extends;
  }
}
