/** A property's name, with what applies to it. */
export interface PropertyEntry<Value> {
  readonly name: string;
  readonly value: Value;
  /** The entry that came after this one last time. */
  next: PropertyEntry<Value> | undefined;
}

/** Undeclared names come from the sender, who must not be able to fill the memory with them. */
const MOST_UNDECLARED = 100;
const LONGEST_UNDECLARED = 64;

/**
 * Caches what applies to each property of the objects of one schema. Such objects mostly have their keys in one order, so
 * each entry predicts the next, and a lookup is usually one comparison.
 */
export class PropertyTable<Value> {
  /** Pass this to `after` for an object's first property. */
  readonly start: Pick<PropertyEntry<Value>, "next"> = {
    name: "",
    value: undefined,
    next: undefined,
  } as PropertyEntry<never>;
  readonly #entries = new Map<string, PropertyEntry<Value>>();
  readonly #declared: ReadonlySet<string>;
  readonly #valueOf: (name: string) => Value;
  #undeclared = 0;

  constructor(declared: ReadonlySet<string>, compute: (name: string) => Value) {
    this.#declared = declared;
    this.#valueOf = compute;
  }

  /** Returns the entry for `name`, which follows the property of `previous` in an object. */
  after(previous: Pick<PropertyEntry<Value>, "next">, name: string): PropertyEntry<Value> {
    const { next } = previous;
    return next !== undefined && next.name === name ? next : this.#find(previous, name);
  }

  #find(previous: Pick<PropertyEntry<Value>, "next">, name: string): PropertyEntry<Value> {
    const known = this.#entries.get(name);
    if (known) {
      previous.next = known;
      return known;
    }
    const entry = { name, value: this.#valueOf(name), next: undefined };
    if (this.#declared.has(name) || (name.length <= LONGEST_UNDECLARED && this.#undeclared++ < MOST_UNDECLARED))
      this.#entries.set(name, entry);
    return entry;
  }
}
