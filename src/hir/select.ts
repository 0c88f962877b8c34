import { compact, groupBy, nonEmpty, omit } from "./json.js";
import type { Group, Hir, Operation } from "./model.js";
import { camelCase, localName } from "./names.js";
import { ancestorsOf } from "./operations.js";
import { messagesOf, typesOfMessages, UNMODELLED_SECTIONS } from "./shared.js";
import { ANY, TypeTable } from "./type-table.js";
import { allOperations, reachable, referencesOf } from "./walk.js";

interface Selection {
  hir: Hir;
  /** The names that match nothing. */
  unknown: { what: "tag" | "operation"; name: string; known: string[] }[];
}

/** The part of a contract that some tags and operations need. With neither, it is the whole. */
export function selectOperations(hir: Hir, tags: readonly string[], ids: readonly string[]): Selection {
  if (tags.length + ids.length === 0) return { hir, unknown: [] };
  const all = allOperations(hir);
  const unknown: Selection["unknown"] = [];
  const kept = new Set<Operation>();
  for (const name of tags) {
    const groups = hir.groups.filter((group) => group.name === name || localName(group) === name);
    const tagged = all.filter((operation) => operation.tags?.includes(name));
    if (groups.length + tagged.length === 0)
      unknown.push({ what: "tag", name, known: hir.groups.flatMap((group) => group.name || []) });
    const owners = groups.flatMap((group) => [group, ...ancestorsOf(group, hir.groups)]);
    for (const operation of [...owners.flatMap((group) => group.operations), ...tagged]) kept.add(operation);
  }
  for (const name of ids) {
    const named = all.filter((operation) => [operation.id, operation.name, camelCase(operation.name)].includes(name));
    if (named.length === 0) unknown.push({ what: "operation", name, known: all.map(({ id }) => id) });
    for (const operation of named) kept.add(operation);
  }
  const keptIds = new Set([...kept].map(({ id }) => id));
  const webhooks = hir.webhooks.filter((hook) => kept.has(hook) || keptIds.has(hook.trigger?.operation ?? ""));
  // What is unused may refer to types that the part does without.
  const components = nonEmpty(omit(hir.components ?? {}, UNMODELLED_SECTIONS));
  const part = compact({ ...hir, groups: keepGroups(hir.groups, kept), webhooks, components, unused: undefined });
  const needed = neededTypes(part);
  return { hir: { ...part, types: hir.types.filter(({ name }) => needed.has(name)) }, unknown };
}

function keepGroups(groups: readonly Group[], kept: ReadonlySet<Operation>): Group[] {
  const trimmed = groups.map((group) => ({
    ...group,
    operations: group.operations.filter((operation) => kept.has(operation)),
  }));
  const names = new Set(
    trimmed
      .filter(({ operations }) => operations.length > 0)
      .flatMap((group) => [group, ...ancestorsOf(group, groups)].map(({ name }) => name)),
  );
  return trimmed.filter(({ name }) => names.has(name));
}

/** A parent with a discriminator needs the types that extend it: they are its variants. */
function neededTypes(hir: Hir): Set<string> {
  const table = TypeTable.of(hir.types);
  const links = hir.types.flatMap(({ name, type }) =>
    (type.allOf ?? []).flatMap(({ ref }) => (ref === undefined ? [] : { parent: ref, name })),
  );
  const children = groupBy(links, ({ parent }) => parent);
  const declared = [...hir.constants, ...(hir.annotationTypes ?? []).flatMap(({ members }) => members)].map(
    ({ type }) => type,
  );
  const hints = new Map(
    hir.types.map((declaration) => [
      declaration.name,
      [declaration.switch ?? ANY, ...(declaration.skipped ?? []).map(({ type }) => type)],
    ]),
  );
  return reachable([...typesOfMessages(messagesOf(allOperations(hir))), ...declared].flatMap(referencesOf), (name) => {
    const type = table.get(name) ?? ANY;
    const variants = table.field(type, "discriminator") ? (children.get(name) ?? []).map((child) => child.name) : [];
    return [...[type, ...(hints.get(name) ?? [])].flatMap(referencesOf), ...variants];
  });
}
