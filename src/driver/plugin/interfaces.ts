import { compact, groupBy, nonEmpty } from "../../hir/json.js";
import { lineageOf } from "../../hir/lineage.js";
import type { Attribute, Group, Hir } from "../../hir/model.js";
import { successOf } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";

/** Each interface with the operations that it inherits, before its own. */
export function expandInterfaces(hir: Hir): Hir {
  const groups = hir.groups.map((group) => {
    const inherited = lineageOf(group, hir.groups)
      .slice(0, -1)
      .flatMap(({ name, operations }) => operations.map((operation) => ({ ...operation, inheritedFrom: name })));
    return { ...group, operations: [...inherited, ...group.operations] };
  });
  return { ...hir, groups };
}

/** Each interface as it was declared: with attributes in place of their accessors. */
export function declaredInterfaces(hir: Hir): Hir {
  return { ...hir, groups: hir.groups.map(withAttributes) };
}

/** An accessor without its getter, as a selection may leave it, stays an operation. */
function withAttributes(group: Group): Group {
  const accessors = groupBy(group.operations, ({ accessor }) => accessor?.attribute);
  const attributes = group.operations.flatMap((getter): Attribute[] => {
    if (getter.accessor?.role !== "get") return [];
    const name = getter.accessor.attribute;
    const roles = accessors.get(name)?.map(({ accessor }) => accessor?.role) ?? [];
    const type = successOf(getter)?.content[0]?.type ?? ANY;
    const { description } = getter;
    return [compact({ name, type, readonly: !roles.includes("set"), watched: roles.includes("watch"), description })];
  });
  const folded = new Set(attributes.map(({ name }) => name));
  const operations = group.operations.filter(({ accessor }) => !accessor || !folded.has(accessor.attribute));
  return compact({ ...group, operations, attributes: nonEmpty(attributes) });
}
