/** Splits a name at punctuation and at changes of case: `getHTTPStatus_v2` has `get`, `HTTP`, `Status` and `v2`. */
export function words(name: string): string[] {
  return name
    .replace(/([\p{Ll}\p{Nd}])(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2")
    .split(/[\P{ID_Continue}_]+/u)
    .filter((word) => word !== "");
}

export function capitalize(word: string): string {
  const [first = ""] = word;
  return first.toUpperCase() + word.slice(first.length);
}

/** Acronyms stay as they were written, unless the whole name is in capitals with separators. */
export function pascalCase(name: string): string {
  if (/^[A-Za-z][A-Za-z\d]*$/.test(name)) return capitalize(name);
  const shouting = !/\p{Ll}/u.test(name);
  return words(shouting ? name.toLowerCase() : name)
    .map(capitalize)
    .join("");
}

export function camelCase(name: string): string {
  if (/^[a-z][A-Za-z\d]*$/.test(name)) return name;
  const [first = "", ...rest] = words(/\p{Ll}/u.test(name) ? name : name.toLowerCase());
  return first.toLowerCase() + rest.map(capitalize).join("");
}

export function kebabCase(name: string): string {
  return words(name).join("-").toLowerCase();
}

export function qualify(scope: string | undefined, name: string): string {
  return scope ? `${scope}.${name}` : name;
}

/** `scope`, if `name` is that of something declared directly in it. */
export function scopeOf(name: string, scope: string | undefined): string | undefined {
  const fits = scope && name.startsWith(`${scope}.`) && name.split(".").every(isIdentifier);
  return fits && !name.slice(scope.length + 1).includes(".") ? scope : undefined;
}

/** A declaration's name without its scope. */
export function localName({ name, scope }: { name: string; scope?: string }): string {
  return scope ? name.slice(scope.length + 1) : name;
}

/** Hands out names that differ from each other and from the reserved ones, by counting up from 2. */
export class UniqueNames {
  readonly #taken: Set<string>;
  readonly #next = new Map<string, number>();
  readonly #separator: string;

  constructor(reserved: Iterable<string> = [], separator = "") {
    this.#taken = new Set(reserved);
    this.#separator = separator;
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  claim(wanted: string): string {
    let name = wanted;
    let count = this.#next.get(wanted) ?? 2;
    while (this.#taken.has(name)) name = `${wanted}${this.#separator}${count++}`;
    if (name !== wanted) this.#next.set(wanted, count);
    this.#taken.add(name);
    return name;
  }
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z][A-Za-z\d_]*$/.test(name);
}

/** The nearest portable identifier: ASCII letters, digits and underscores, starting with a letter. */
export function toIdentifier(name: string, fallback = "value"): string {
  if (isIdentifier(name)) return name;
  const cleaned = name.replace(/[^A-Za-z\d]+/g, "_").replace(/^_|_$/g, "");
  return /^[A-Za-z]/.test(cleaned) ? cleaned : `${fallback}${cleaned && `_${cleaned}`}`;
}

/** The identifiers that sibling wire names have unless the contract gives others. A name that is one keeps itself. */
export function defaultIdentifiers(names: readonly string[]): string[] {
  const unclaimed = new Set(names.filter(isIdentifier));
  const unique = new UniqueNames(unclaimed, "_");
  return names.map((name) => (unclaimed.delete(name) ? name : unique.claim(toIdentifier(name))));
}

/** An operation's name is its id, or the method of an id such as `shop.Orders.cancel` in the group `shop.Orders`. */
export function defaultOperationName(id: string, group: string): string {
  const method = id.slice(group.length + 1);
  return id.startsWith(`${group}.`) && /(^|\.)[A-Z]\w*$/.test(group) && isIdentifier(method) ? method : id;
}
