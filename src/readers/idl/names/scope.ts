import { qualify } from "../../../hir/names.js";
import { type Reporter, suggest } from "../../../source/diagnostics.js";
import type { Token } from "../syntax/token.js";
import type { Definition, DefinitionOf, Named, ScopedName } from "../syntax/tree.js";
import { reportDuplicate } from "./claims.js";

/** What a scope needs of the context that it carries for the later stages. */
export interface Naming {
  reporter: Reporter;
  /** Names that a syntax error may have hidden. */
  unsure: ReadonlySet<string>;
  /** The names of the file's own `@annotation` declarations. */
  ownAnnotations: Set<string>;
  /** If it is there, it gets each written name that is resolved, with the name that it has where it is declared. */
  links?: Map<Token, Token>;
}

/** Something that a name can stand for. */
export interface Entry<C extends Naming, D = Definition | (Named & { kind: "enumerator" })> {
  definition: D;
  /** Where it is declared. */
  scope: Scope<C>;
  /** What it holds: the body of a module or an interface, or the values of an enum. */
  inner?: Scope<C>;
}

export type EntryOf<C extends Naming, Kind extends Definition["kind"]> = Entry<C, DefinitionOf<Kind>>;

export class Scope<C extends Naming> {
  /** Joined by dots; empty at the top. */
  readonly name: string;
  readonly parent: Scope<C> | undefined;
  readonly context: C;
  readonly entries = new Map<string, Entry<C>>();
  /** The values of its enums and bitmasks, which can be named without them where that is unambiguous. */
  readonly enumerators = new Map<string, Entry<C>[]>();
  /** The scopes of the interfaces that it inherits from, directly or not. */
  bases: readonly Scope<C>[] = [];
  owner: Entry<C, Definition> | undefined;

  constructor(context: C, parent?: Scope<C>, name = "") {
    this.context = context;
    this.parent = parent;
    this.name = qualify(parent?.name, name);
  }

  /** Enters definitions and all that is inside them. Returns those that were entered, in the order of the source. */
  declare(definitions: readonly Definition[], found: Entry<C, Definition>[] = []): Entry<C, Definition>[] {
    for (const definition of definitions) {
      if (definition.kind === "forward" || definition.kind === "operation" || definition.kind === "attribute") continue;
      const { text } = definition.name;
      const key = definition.kind === "annotation" ? `@${text}` : text;
      const first = this.entries.get(key);
      const reopened = first?.definition.kind === "module" && definition.kind === "module" ? first.inner : undefined;
      if (first && !reopened) {
        reportDuplicate(`\`${text}\``, definition.name, first.definition.name, this.context.reporter);
        continue;
      }
      const entry: Entry<C, Definition> = { definition, scope: this };
      if (!first) this.entries.set(key, entry);
      if (definition.kind === "annotation") this.context.ownAnnotations.add(text);
      found.push(entry);
      if (!("body" in definition || "values" in definition)) continue;
      entry.inner = reopened ?? new Scope(this.context, this, text);
      entry.inner.owner ??= entry;
      if ("body" in definition) entry.inner.declare(definition.body, found);
      else for (const value of definition.values) this.#declareValue(value, entry.inner);
    }
    return found;
  }

  /** Looks here, in the base interfaces, then outwards. `accepts` passes over namesakes of another sort. */
  find<Found extends Entry<C>>(name: ScopedName, accepts: (entry: Entry<C>) => entry is Found): Found | undefined;
  find(name: ScopedName, accepts: (entry: Entry<C>) => boolean): Entry<C> | undefined;
  find({ absolute, parts, tokens }: ScopedName, accepts: (entry: Entry<C>) => boolean): Entry<C> | undefined {
    for (let scope: Scope<C> | undefined = this; scope; scope = scope.parent) {
      if (absolute && scope.parent) continue;
      let entry: Entry<C> | undefined;
      let holder: Scope<C> | undefined = scope;
      for (const part of parts) {
        entry = holder ? holder.#own(part) : undefined;
        holder = entry?.inner;
      }
      if (!entry || !accepts(entry)) continue;
      if (this.context.links) scope.#link(tokens.slice(0, parts.length));
      return entry;
    }
    return undefined;
  }

  #link([first, ...rest]: readonly Token[]): void {
    const entry = first && this.#own(first.text);
    if (entry) this.context.links?.set(first, entry.definition.name);
    if (entry?.inner) entry.inner.#link(rest);
  }

  /** Says that a name is no `what`, unless a syntax error may be the cause. */
  reportUnknown(name: ScopedName, what: string, more: readonly string[] = [], help?: string): undefined {
    const { reporter, unsure } = this.context;
    const last = name.parts.at(-1) ?? "";
    const other = this.find(name, () => true)?.definition;
    if (other) {
      const details = {
        help: `name ${article(what)} here`,
        related: { message: "it is declared here", at: other.name },
      };
      reporter.error(
        "wrong-sort",
        `\`${name.at.text}\` is ${article(other.kind)}, not ${article(what)}`,
        name.at,
        details,
      );
    } else if (!unsure.has(last)) {
      const holder =
        name.parts.length > 1 ? this.find({ ...name, parts: name.parts.slice(0, -1) }, () => true)?.inner : undefined;
      const known = holder ? [...holder.entries.keys()] : [...this.#visible(), ...more];
      reporter.error("unknown-name", `there is no ${what} \`${name.at.text}\``, name.at, {
        help: help ?? suggest(last, known.slice(0, 5000), "declare it, or include the file that does"),
      });
    }
    return undefined;
  }

  #visible(): string[] {
    return [...this.entries.keys(), ...this.enumerators.keys(), ...(this.parent ? this.parent.#visible() : [])];
  }

  #own(name: string): Entry<C> | undefined {
    for (const scope of [this, ...this.bases]) {
      const [only, second] = scope.enumerators.get(name) ?? [];
      const entry = scope.entries.get(name) ?? (second ? undefined : only);
      if (entry) return entry;
    }
    return undefined;
  }

  #declareValue(value: Named, inner: Scope<C>): void {
    const { text } = value.name;
    const first = inner.entries.get(text);
    if (first) return reportDuplicate(`\`${text}\``, value.name, first.definition.name, this.context.reporter);
    const entry: Entry<C> = { definition: { ...value, kind: "enumerator" }, scope: inner };
    inner.entries.set(text, entry);
    if (!this.enumerators.get(text)?.push(entry)) this.enumerators.set(text, [entry]);
  }
}

function article(noun: string): string {
  return `${/^[aeio]/.test(noun) ? "an" : "a"} ${noun}`;
}

export function isKind<Kind extends Definition["kind"]>(
  ...kinds: Kind[]
): <C extends Naming>(entry: Entry<C>) => entry is EntryOf<C, Kind> {
  return <C extends Naming>(entry: Entry<C>): entry is EntryOf<C, Kind> =>
    (kinds as string[]).includes(entry.definition.kind);
}

export const isType = isKind("struct", "enum", "union", "typedef", "bitmask", "bitset");

export function isValue({ definition }: Entry<Naming>): boolean {
  return definition.kind === "const" || definition.kind === "enumerator";
}

export function qualifiedName({ definition, scope }: Entry<Naming>): string {
  return qualify(scope.name, definition.name.text);
}
