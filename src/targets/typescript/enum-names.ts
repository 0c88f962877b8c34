import type { EnumMember } from "../../hir/enums.js";
import { groupBy } from "../../hir/json.js";
import type { Json } from "../../hir/model.js";
import { toIdentifier, UniqueNames } from "../../hir/names.js";

/**
 * Returns an enum's members by their keys, in the contract's order. A name from the contract is kept as it is written.
 * Any other key does not depend on the order of the values, so reordering them cannot change what a key means.
 */
export function nameMembers(members: readonly EnumMember[]): Map<string, EnumMember> {
  const names = new UniqueNames([], "_");
  const keys = new Map<EnumMember, string>();
  const textOf = ({ value }: EnumMember): string => JSON.stringify(value);
  for (const member of members)
    if (member.name !== undefined && !names.has(member.name)) keys.set(member, names.claim(member.name));
  // A value that is listed twice gets two members only if the contract gives it two names.
  const unnamed = [...groupBy(members, textOf).values()]
    .filter((copies) => !copies.some((member) => keys.has(member)))
    .map(([member]) => member)
    .sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1));
  const rivals = groupBy(unnamed, ({ value }) => nameOfValue(value));
  const losers: EnumMember[] = [];
  for (const [name, group] of rivals) {
    const winner = group.length === 1 ? group[0] : closestTo(name, group);
    for (const member of group) {
      if (member === winner && !names.has(name)) keys.set(member, names.claim(name));
      else losers.push(member);
    }
  }
  for (const member of losers) {
    const { value } = member;
    keys.set(member, names.claim(typeof value === "string" ? value : nameOfValue(value)));
  }
  return new Map(members.flatMap((member) => (keys.has(member) ? [[keys.get(member) as string, member]] : [])));
}

/** For text, this is the name that IDL implies: the HIR records an enumerator's name only where it is another. */
function nameOfValue(value: Json): string {
  if (typeof value === "number") return toIdentifier(`value_${String(value).replaceAll("-", "_minus_")}-`);
  if (typeof value !== "string") return toIdentifier(JSON.stringify(value));
  if (value === "") return "empty";
  return /^[ -~]*$/.test(value) && /[A-Za-z\d]/.test(value) ? toIdentifier(value) : value;
}

/** The member that has the name as its text, or else the one that only needed `value_` in front. */
function closestTo(name: string, members: readonly EnumMember[]): EnumMember | undefined {
  const withPrefix = (prefix: string): EnumMember | undefined =>
    members.find(({ value }) => typeof value === "string" && prefix + value === name);
  return withPrefix("") ?? withPrefix("value_");
}
