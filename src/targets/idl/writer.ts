import { isDeepStrictEqual } from "node:util";
import type { Annotated, Annotation, Hir, Json, JsonObject, Type } from "../../hir/model.js";
import { messagesOf, SECTIONS, type Section, typesOfMessages } from "../../hir/shared.js";
import { orNull, TypeTable } from "../../hir/type-table.js";
import { allOperations, walkType } from "../../hir/walk.js";
import { OWN_PREFIX, ownName } from "../../vocabulary/idl-slips.js";
import { type Home, Names } from "./names.js";
import { docComment, identifier, isPlain, listed, literal } from "./text.js";

/** A definition, and the scope that it goes in. */
export interface Definition {
  scope: string;
  text: string;
}

/** An annotation's argument as IDL text; one that is not there is left out. */
type Argument = string | undefined | false;

/** What every part of the IDL writer works with. */
export class Writer {
  readonly hir: Hir;
  readonly table: TypeTable;
  readonly names: Names;
  /** Whether `@optional` admits absence alone. It also admits `null` where every optional field of the contract does. */
  readonly absent: boolean;
  /** What several operations may use. */
  readonly #shared = new Map(SECTIONS.map((section) => [section, [] as Definition[]]));
  readonly #sharedHomes = new Set<Home>();
  readonly #ownAnnotations: ReadonlySet<string>;
  #scope = "";
  #written: Definition[] = [];

  constructor(hir: Hir) {
    this.hir = hir;
    this.table = TypeTable.of(hir.types);
    this.names = new Names(hir);
    this.#ownAnnotations = new Set(hir.annotationTypes?.map(({ name }) => name));
    this.absent = hasOptionalNonNull(hir);
  }

  /** Runs `write` in a scope. Gives its result, and the definitions that must stand before it. */
  within<T>(scope: string, write: () => T): { before: Definition[]; result: T } {
    const outer = [this.#scope, this.#written] as const;
    const before: Definition[] = [];
    [this.#scope, this.#written] = [scope, before];
    const result = write();
    [this.#scope, this.#written] = outer;
    return { before, result };
  }

  /** The definition that `write` returns, after those that it needs. */
  define(scope: string, write: () => string): Definition[] {
    const { before, result: text } = this.within(scope, write);
    return [...before, { scope, text }];
  }

  /** Puts a definition before the one that is being written. */
  add(text: string): void {
    this.#written.push({ scope: this.#scope, text });
  }

  /** Defines what has a `home` the first time that it is used, and names it. */
  share(section: Section, home: Home, write: (home: Home) => string): string {
    if (!this.#sharedHomes.has(home)) {
      this.#sharedHomes.add(home);
      this.#shared.get(section)?.push(...this.define(home.scope, () => write(home)));
    }
    return this.refer(home);
  }

  get shared(): Definition[] {
    return [...this.#shared.values()].flat();
  }

  refer(home: Home): string {
    return this.names.refer(home, this.#scope);
  }

  referToType(name: string): string {
    return this.refer(this.names.types.get(name) as Home);
  }

  /** One of the built-in annotations. */
  mark(name: string, ...list: readonly Argument[]): string {
    const head = `@${ownName(name, this.#ownAnnotations) ? "" : OWN_PREFIX}${name}`;
    const given = list.filter((argument) => typeof argument === "string");
    return given.length === 0 ? head : listed(`${head}(`, given, ")");
  }

  /** The annotation with one value, if there is a value. */
  valued(name: string, value: Json | undefined): string[] {
    return value === undefined ? [] : [this.mark(name, literal(value))];
  }

  flag(name: string, value: boolean | undefined): string[] {
    return value === undefined ? [] : [this.mark(name, !value && literal(false))];
  }

  /** A comment where that can hold the text exactly. */
  doc(text: string | undefined): string[] {
    return text !== undefined && isPlain(text) ? [docComment(text)] : this.valued("doc", text);
  }

  pairs(name: string, entries: JsonObject = {}): string[] {
    return Object.entries(entries).map(([key, value]) => this.mark(name, literal(key), literal(value)));
  }

  annotated({ extras = {}, annotations = [] }: Annotated): string[] {
    const own = Object.entries(extras).flatMap(([key, value]) =>
      this.mark(key.startsWith("x-") ? "extension" : "raw", literal(key), literal(value)),
    );
    return [...own, ...annotations.map(writeUnknown)];
  }
}

/** `name = value`, if there is a value. */
export function named(name: string, value: Json | object | undefined): string | undefined {
  return value === undefined ? undefined : `${name} = ${literal(value as Json)}`;
}

/** The arguments for what has no place of its own to be annotated at. */
export function annotatedArguments({ extras, annotations }: Annotated): (string | undefined)[] {
  return [named("extras", extras), named("annotations", annotations)];
}

function writeUnknown({ name, arguments: list }: Annotation): string {
  const scoped = (text: string): string => text.split("::").map(identifier).join("::");
  const written = list?.map((argument) => {
    const value = argument.symbol === undefined ? literal(argument.value ?? null) : scoped(argument.symbol);
    return argument.name === undefined ? value : `${identifier(argument.name)} = ${value}`;
  });
  const head = `@${name.replace(/(^|::)_/g, "$1__")}`;
  return written ? listed(`${head}(`, written, ")") : head;
}

function hasOptionalNonNull(hir: Hir): boolean {
  let found = false;
  const check = ({ properties = [] }: Pick<Type, "properties">): void => {
    found ||= properties.some(({ required, type }) => !required && !isDeepStrictEqual(type, orNull(type)));
  };
  for (const { type, skipped } of hir.types) {
    walkType(type, check);
    check({ properties: skipped });
  }
  for (const type of typesOfMessages(messagesOf(allOperations(hir), hir.unused))) walkType(type, check);
  return found;
}
