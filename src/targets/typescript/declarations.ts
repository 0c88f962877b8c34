import { isDeepStrictEqual } from "node:util";
import { groupBy, omit } from "../../hir/json.js";
import type { Constant, Hir, Type, TypeDeclaration } from "../../hir/model.js";
import { refTo, type TypeTable } from "../../hir/type-table.js";
import type { Views } from "../../wire/views/index.js";
import { bracketed, docComment, literal, propertyKey } from "./layout.js";
import type { SourceFile } from "./source-file.js";
import { constantName, type Symbols, typeName } from "./symbols.js";
import { TypePrinter, typeDoc } from "./type-text.js";

const ROLES = {
  Base: (name: string) => `What all variants of {@link ${name}} share.`,
  Input: (name: string) => `{@link ${name}} as it is sent in: without read-only properties, and with write-only ones.`,
  Part: (name: string): string => `An object inside {@link ${name}}, or inside one that it extends.`,
};

/** A contract's types and constants under their TypeScript names. */
export class NamedTypes {
  readonly #hir: Hir;
  readonly #views: Views;
  readonly #bigint: boolean;
  readonly #names: Map<string, string>;
  readonly #constants: Map<string, string>;
  readonly #symbols: Symbols;
  /** The doc comments of exceptions and of shared error responses, by their key in the table. */
  readonly #failures = new Map<string, string>();

  constructor(hir: Hir, views: Views, symbols: Symbols, bigint: boolean) {
    this.#hir = hir;
    this.#views = views;
    this.#bigint = bigint;
    this.#symbols = symbols;
    this.#names = symbols.declare(hir.types);
    this.#constants = symbols.declare(hir.constants, constantName, "Value");
    this.#nameDerived();
  }

  get table(): TypeTable {
    return this.#views.table;
  }

  /**
   * Adds the `Input` form of each type that has one, also where no operation takes that type. Call it when all other names
   * are settled: none may move to make room.
   */
  addAllInputs(): void {
    for (const { name } of this.#hir.types) this.#views.of(refTo(name), "in");
    this.#nameDerived();
  }

  #nameDerived(): void {
    for (const [name, { origin, role }] of this.#views.derived) {
      const base = this.nameOf(origin);
      if (!this.#names.has(name)) this.#names.set(name, this.#symbols.claim(`${base}${role}`, `${base}${role}View`));
    }
  }

  /** Every type that `print` declares, in alphabetical order. */
  declarations(): { name: string; type: Type }[] {
    const all = [...this.#names].map(([key, name]) => ({ name, type: this.#views.table.get(key) as Type }));
    return all.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  nameOf(declared: string): string {
    return this.#names.get(declared) ?? declared;
  }

  /**
   * Gives the body of an error response the name of its exception, or its branches theirs, and the type to write in its
   * place. Call it when all other names are settled: none may move to make room.
   */
  nameFailure(type: Type, { component, description }: { component?: string; description: string }): Type {
    if (component !== undefined) return this.#declareFailure(type, component, docComment([description]));
    const anyOf = type.anyOf?.map((branch) =>
      branch.title === undefined ? branch : this.#declareFailure(omit(branch, ["title"]), branch.title, ""),
    );
    return anyOf ? { ...type, anyOf } : type;
  }

  #declareFailure(type: Type, name: string, doc: string): Type {
    const { table } = this.#views;
    const key = `${name}\0Failure`;
    if (!table.has(key)) {
      const short = typeName(name.replace(/^.*\./, ""));
      if (type.ref !== undefined && this.nameOf(type.ref) === short) return type;
      table.set(key, type);
      this.#names.set(key, this.#symbols.claim(short, name.includes(".") ? typeName(name) : `${short}Body`));
      this.#failures.set(key, doc);
    }
    if (doc && this.#failures.get(key) === "") this.#failures.set(key, doc);
    return type.ref === undefined && isDeepStrictEqual(table.get(key), type) ? refTo(key) : type;
  }

  /** `prefix` is for a file that imports the types as a namespace. */
  printer(prefix = ""): TypePrinter {
    return new TypePrinter(this.#views.table, (declared) => prefix + this.nameOf(declared), this.#bigint);
  }

  print(file: SourceFile): void {
    const printer = this.printer();
    const derived = groupBy(this.#views.derived, ([, { origin }]) => origin);
    const print = (name: string, doc?: string): void => {
      const type = this.#views.table.get(name) as Type;
      const members = printer.interfaceMembers(type);
      if (members) file.interface({ name: this.nameOf(name), doc: doc ?? typeDoc(type) }, members);
      else file.typeAlias(this.nameOf(name), printer.text(type), doc ?? typeDoc(type));
      for (const [view, { role }] of derived.get(name) ?? []) print(view, `/** ${ROLES[role](this.nameOf(name))} */\n`);
    };
    for (const constant of this.#hir.constants) {
      file.constant(this.#constants.get(constant.name) ?? "", this.#constantText(constant), {
        doc: docComment([constant.description]),
      });
    }
    for (const declaration of this.#hir.types) {
      print(declaration.name);
      if (declaration.bitmask) file.constant(this.nameOf(declaration.name), `${this.#flagsText(declaration)} as const`);
    }
    // An alias fits `Record<string, unknown>`, as the same type does where it is written out. An interface would not.
    for (const [key, doc] of this.#failures)
      file.typeAlias(this.nameOf(key), printer.text(this.#views.table.get(key) as Type), doc);
  }

  #isWide(type: Type): boolean {
    return this.#bigint && /int64$/.test(this.#views.table.field(type, "format") ?? "");
  }

  /** An integer that a number cannot hold is a bigint in either mode. */
  #constantText({ type, value }: Constant): string {
    const isInteger = this.#views.table.kindOf(type) === "integer" && /^-?\d+$/.test(String(value));
    return isInteger && (typeof value === "string" || this.#isWide(type))
      ? `${BigInt(String(value))}n`
      : literal(value);
  }

  #flagsText({ bitmask = [], type }: TypeDeclaration): string {
    const flags = bitmask.map(({ name = "", position, description }) => {
      const value = `${2n ** BigInt(position)}${this.#isWide(type) ? "n" : ""}`;
      return `${docComment([description])}${propertyKey(name)}: ${value}`;
    });
    return bracketed("{", flags, "}");
  }
}
