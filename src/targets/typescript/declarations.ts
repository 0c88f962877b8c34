import { groupBy } from "../../hir/json.js";
import type { Constant, Hir, Type, TypeDeclaration } from "../../hir/model.js";
import type { Views } from "../../wire/views/index.js";
import { bracketed, docComment, literal, propertyKey } from "./layout.js";
import type { SourceFile } from "./source-file.js";
import { constantName, type Symbols } from "./symbols.js";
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

  constructor(hir: Hir, views: Views, symbols: Symbols, bigint: boolean) {
    this.#hir = hir;
    this.#views = views;
    this.#bigint = bigint;
    this.#names = symbols.declare(hir.types);
    this.#constants = symbols.declare(hir.constants, constantName, "Value");
    for (const [name, { origin, role }] of views.derived) {
      const base = this.nameOf(origin);
      this.#names.set(name, symbols.claim(`${base}${role}`, `${base}${role}View`));
    }
  }

  nameOf(declared: string): string {
    return this.#names.get(declared) ?? declared;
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
