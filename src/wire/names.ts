import { groupBy } from "../hir/json.js";
import type { Group, Operation } from "../hir/model.js";
import { camelCase, capitalize, localName, UniqueNames } from "../hir/names.js";

// Descriptors go by the names of methods, so those are settled here, for generated code and the mock alike.

/** Every object has these, and one with `then` would be taken for a promise. */
const RESERVED_METHODS = new Set(["then", "toJSON", ...Object.getOwnPropertyNames(Object.prototype)]);

/** TypeScript 5.8 knows the letters of an older Unicode than Node does; those beyond the basic plane are left out. */
export function startWell(name: string, fallback: string): string {
  const usable = name.replace(/[\u{10000}-\u{10ffff}\u200c\u30fb\uff65]|\u200d/gu, "");
  return usable === "" ? fallback : /^\p{ID_Start}/u.test(usable) ? usable : `_${usable}`;
}

export function valueName(name: string, fallback: string): string {
  return startWell(camelCase(name), fallback);
}

interface Claim<T> {
  subject: T;
  /** As the contract spells it. */
  source: string;
  wanted: string;
}

/** Settles claims in an order that does not depend on the contract's: exact spellings, then the alphabet. */
export function settleClaims<T>(claims: readonly Claim<T>[], names: UniqueNames): Map<T, string> {
  const rank = ({ source, wanted }: Claim<T>): string => `${source === wanted ? 0 : 1}${source}`;
  const result = new Map<T, string>();
  const sorted = claims.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1));
  const contested = sorted.filter(
    ({ subject, wanted }) => names.has(wanted) || !result.set(subject, names.claim(wanted)),
  );
  for (const { subject, wanted } of contested) result.set(subject, names.claim(wanted));
  return result;
}

/** Method names. The group's name goes in front only where two would clash. */
export function methodNames(groups: readonly Group[]): Map<Operation, string> {
  const all = groups.flatMap((group) => group.operations.map((operation) => ({ group, operation })));
  const claims = [...groupBy(all, ({ operation }) => valueName(operation.name, "operation"))].flatMap(
    ([short, namesakes]) =>
      namesakes.map(({ group, operation }) => {
        const isQualified = namesakes.length > 1 && operation.name !== operation.id;
        const wanted = isQualified ? valueName(localName(group), "group") + capitalize(short) : short;
        return {
          subject: operation,
          source: operation.id,
          wanted: RESERVED_METHODS.has(wanted) ? `${wanted}Operation` : wanted,
        };
      }),
  );
  return settleClaims(claims, new UniqueNames());
}
