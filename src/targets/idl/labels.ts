import type { Type } from "../../hir/model.js";
import { pascalCase } from "../../hir/names.js";

/** Words for what sets each branch of a combination apart from the others. Only where nothing does is it counted. */
export function labelsOf(branches: readonly Type[], noun: string): string[] {
  const traits = branches.map((branch) => (branch.ref === undefined ? traitsOf(branch) : []));
  const counts = new Map<string, number>();
  for (const own of traits) for (const key of new Set(own.map(pascalCase))) counts.set(key, (counts.get(key) ?? 0) + 1);
  const isOwn = (trait: string): boolean =>
    /^[A-Za-z\d]{1,40}$/.test(pascalCase(trait)) && counts.get(pascalCase(trait)) === 1;
  const labels = traits.map((own) => own.find(isOwn));
  const plain = labels.filter((label, index) => label === undefined && branches[index]?.ref === undefined).length;
  return labels.map((label, index) => label ?? (plain === 1 ? noun : `${noun} ${index + 1}`));
}

/** The most telling first: a title, a tag, the kind, then the names of properties. */
function traitsOf(branch: Type): string[] {
  const parts = [branch, ...(branch.allOf ?? [])];
  const properties = parts.flatMap((part) => part.properties ?? []);
  const required = [
    ...properties.flatMap((it) => (it.required ? it.name : [])),
    ...parts.flatMap((it) => it.required ?? []),
  ];
  const kind = branch.kind === "object" ? "fields" : branch.kind === "array" ? "list" : (branch.format ?? branch.kind);
  return [
    ...(branch.title === undefined ? [] : [branch.title]),
    ...[branch, ...properties.map(({ type }) => type)].flatMap(tagOf),
    ...(kind === "any" ? [] : [kind]),
    ...[...parts, branch.items].flatMap((part) => part?.ref ?? []),
    ...required.map((name) => `by ${name}`),
    ...properties.map(({ name }) => `with ${name}`),
  ];
}

function tagOf({ const: value, enum: values }: Type): string[] {
  const tag = value ?? (values?.length === 1 ? values[0] : undefined);
  return typeof tag === "string" ? [tag] : [];
}
