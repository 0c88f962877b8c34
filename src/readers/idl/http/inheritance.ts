import { SOURCE_LIMITS } from "../../../source/limits.js";
import { isKind } from "../names/scope.js";
import type { Context, EntryOf } from "../types/context.js";

export type Interface = EntryOf<"interface">;

/** Each interface's direct bases, with every base listed before what inherits from it. */
export type Inheritance = Map<Interface, Interface[]>;

/** Resolves the bases of interfaces, which must be known before any name inside them is looked up. */
export function linkInterfaces(entries: readonly Interface[], { reporter }: Context): Inheritance {
  const linked: Inheritance = new Map();
  const open = new Set<Interface>();
  const link = (entry: Interface): void => {
    if (linked.has(entry)) return;
    open.add(entry);
    const bases = entry.definition.bases.flatMap((name) => {
      const base = entry.scope.find(name, isKind("interface")) ?? entry.scope.reportUnknown(name, "interface");
      if (base && open.has(base))
        return (
          reporter.error("circular-definition", `\`${name.at.text}\` inherits from itself`, name.at, {
            help: "remove this base",
          }) ?? []
        );
      if (base && open.size < SOURCE_LIMITS.nesting) link(base);
      if (!base || (linked.has(base) && (base.inner?.bases.length ?? 0) < SOURCE_LIMITS.nesting)) return base ?? [];
      return (
        reporter.error("too-deep", `inheritance goes past the limit of ${SOURCE_LIMITS.nesting} interfaces`, name.at, {
          help: "shorten the chain",
        }) ?? []
      );
    });
    if (entry.inner)
      entry.inner.bases = [...new Set(bases.flatMap(({ inner }) => (inner ? [inner, ...inner.bases] : [])))];
    open.delete(entry);
    linked.set(entry, [...new Set(bases)]);
  };
  for (const entry of entries) link(entry);
  return linked;
}
