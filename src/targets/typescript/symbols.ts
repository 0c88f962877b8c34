import { groupBy } from "../../hir/json.js";
import type { Group, Operation } from "../../hir/model.js";
import { camelCase, capitalize, localName, pascalCase, UniqueNames } from "../../hir/names.js";

/** Globals that a generated type must not hide from those who import it. The list is fixed, so names are stable. */
const GLOBALS = new Set(
  `Array ArrayBuffer AsyncGenerator AsyncIterable AsyncIterableIterator AsyncIterator Awaited BigInt Blob Boolean Buffer
  Date Error Exclude Extract File Function Generator Headers Infinity Iterable Iterator JSON Map Math NaN NonNullable
  Number Object Omit Parameters Partial Pick Promise Proxy Readonly Record Reflect RegExp Request Required Response
  ReturnType Set String Symbol TypeError URL Uint8Array WeakMap WeakSet HttpError`.split(/\s+/),
);

const RESERVED_WORDS =
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/);

/** Every object has these, and one with `then` would be taken for a promise. */
const RESERVED_METHODS = new Set(["then", "toJSON", ...Object.getOwnPropertyNames(Object.prototype)]);

/** TypeScript 5.8 knows the letters of an older Unicode than Node does; those beyond the basic plane are left out. */
function startWell(name: string, fallback: string): string {
  const usable = name.replace(/[\u{10000}-\u{10ffff}\u200c\u30fb\uff65]|\u200d/gu, "");
  return usable === "" ? fallback : /^\p{ID_Start}/u.test(usable) ? usable : `_${usable}`;
}

export function typeName(name: string): string {
  return startWell(pascalCase(name), "Unnamed");
}

export function valueName(name: string, fallback: string): string {
  return startWell(camelCase(name), fallback);
}

export function withSuffix(name: string, suffix: string): string {
  return name.endsWith(suffix) ? name : name + suffix;
}

/** Names for a function's parameters, apart from keywords and from `taken`. */
export function parameterNames(names: readonly string[], taken: readonly string[]): string[] {
  const reserved = [...RESERVED_WORDS, ...taken];
  const unique = new UniqueNames(reserved);
  return names
    .map((name) => valueName(name, "value"))
    .map((name) => unique.claim(reserved.includes(name) ? `${name}Value` : name));
}

interface Claim<T> {
  subject: T;
  /** As the contract spells it. */
  source: string;
  wanted: string;
}

/** Settles claims in an order that does not depend on the contract's: exact spellings, then the alphabet. */
function settleClaims<T>(claims: readonly Claim<T>[], names: UniqueNames): Map<T, string> {
  const rank = ({ source, wanted }: Claim<T>): string => `${source === wanted ? 0 : 1}${source}`;
  const result = new Map<T, string>();
  const sorted = claims.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1));
  const contested = sorted.filter(
    ({ subject, wanted }) => names.has(wanted) || !result.set(subject, names.claim(wanted)),
  );
  for (const { subject, wanted } of contested) result.set(subject, names.claim(wanted));
  return result;
}

/** The one table of a module's exported names. Whoever asks first keeps the plain name. */
export class Symbols {
  readonly #names = new UniqueNames(GLOBALS);

  /** `otherwise` is tried before a number is added. */
  claim(wanted: string, otherwise = wanted): string {
    return this.#names.claim(this.#names.has(wanted) ? otherwise : wanted);
  }

  /** Names for declarations. One in an IDL module goes by its own name, unless another has that too. */
  declare(
    declarations: readonly { name: string; scope?: string }[],
    spell = typeName,
    suffix = "Model",
  ): Map<string, string> {
    const namesakes = groupBy(declarations, (declaration) => spell(localName(declaration)));
    const claims = [...namesakes].flatMap(([short, group]) =>
      group.map(({ name, scope }) => {
        const wanted = group.length > 1 && scope ? spell(name) : short;
        return { subject: name, source: name, wanted: this.#names.has(wanted) ? wanted + suffix : wanted };
      }),
    );
    return settleClaims(claims, this.#names);
  }
}

/** A constant keeps its spelling. */
export function constantName(name: string): string {
  const flat = name.replaceAll(".", "_");
  return [...RESERVED_WORDS, "runtime", "basePath", "serve"].includes(flat) ? `${flat}Value` : flat;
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

/** `new(…)` in an interface would declare a constructor. */
export function methodKey(name: string): string {
  return name === "new" ? '"new"' : name;
}
