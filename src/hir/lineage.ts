import type { Group } from "./model.js";

/** A group after all that it inherits from, each once, with every base before its heirs and in declared order. */
export function lineageOf(group: Group, groups: readonly Group[]): Group[] {
  const seen = new Set<Group>();
  const visit = (heir: Group): Group[] => {
    if (seen.has(heir)) return [];
    seen.add(heir);
    const bases = (heir.extends ?? []).flatMap((base) => groups.find(({ name }) => name === base) ?? []);
    return [...bases.flatMap(visit), heir];
  };
  return visit(group);
}
