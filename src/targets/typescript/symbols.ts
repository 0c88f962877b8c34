import { groupBy } from "../../hir/json.js";
import { localName, pascalCase, UniqueNames } from "../../hir/names.js";
import { settleClaims, startWell, valueName } from "../../wire/names.js";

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

export function typeName(name: string): string {
  return startWell(pascalCase(name), "Unnamed");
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

/** `new(…)` in an interface would declare a constructor. */
export function methodKey(name: string): string {
  return name === "new" ? '"new"' : name;
}
