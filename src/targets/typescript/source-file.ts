import { createRequire } from "node:module";
import { basename } from "node:path";
import type { Structures } from "ts-morph";
import { extensionOf, type GeneratedFile, HEADER_MARK, RUNTIME_FOLDER, type TargetOptions } from "../target.js";
import { bracketed, indent } from "./layout.js";

// Required, not imported: for an import Node first scans all of this very large package for its export names.
const { printStructure, StructureKind, VariableDeclarationKind } = createRequire(import.meta.url)(
  "ts-morph",
) as typeof import("ts-morph");

const LINE_WIDTH = 116;

interface Documented {
  /** A whole comment, as `docComment` gives it. */
  doc?: string;
}

export interface Signature extends Documented {
  name: string;
  typeParameters?: string[];
  parameters: string[];
  returnType?: string;
  statements?: string[];
}

export interface ClassHead extends Documented {
  name: string;
  implements?: string[];
}

export interface Member extends Documented {
  name: string;
  optional?: boolean;
  type: string;
}

/**
 * One file of TypeScript, printed from ts-morph structures. ts-morph gets each declaration's outline, with numbered
 * slots where types, values and comments go: it would scan that text character by character, and re-indent it.
 */
export class SourceFile {
  /** The names of the functions, classes and constants that it exports. */
  readonly values: string[] = [];
  readonly #statements: string[] = [];
  readonly #slots: string[] = [];
  /** Most declarations have the outline of an earlier one. */
  readonly #outlines = new Map<string, Piece[]>();

  /** Lines that form one paragraph. */
  lines(...lines: (string | false | undefined)[]): void {
    const kept = lines.filter((line) => line);
    if (kept.length > 0) this.#statements.push(kept.join("\n"));
  }

  /** The same, at the top of the file. */
  imports(...lines: (string | false | undefined)[]): void {
    const body = this.#statements.splice(0);
    this.lines(...lines);
    for (const statement of body) this.#statements.push(statement);
  }

  /** Whether the code so far, its comments and strings aside, uses a namespace. An unused import would not compile. */
  mentions(namespace: string): boolean {
    const use = new RegExp(`\\b${namespace}\\.`);
    const code = (text: string): string => text.replace(/\/\*\*[\s\S]*?\*\/|"[^"\\]*(?:\\.[^"\\]*)*"/g, "");
    return this.#statements.some((statement) => use.test(statement) && use.test(code(statement)));
  }

  typeAlias(name: string, type: string, doc = ""): void {
    this.#print(doc, {
      kind: StructureKind.TypeAlias,
      isExported: true,
      name: this.#slot(name),
      type: this.#slot(type),
    });
  }

  constant(
    name: string,
    value: string,
    { doc = "", type, exported = true }: Documented & { type?: string; exported?: boolean } = {},
  ): void {
    if (exported) this.values.push(name);
    const declarations = [{ name, type, initializer: this.#slot(value) }];
    this.#print(doc, {
      kind: StructureKind.VariableStatement,
      isExported: exported,
      declarationKind: VariableDeclarationKind.Const,
      declarations,
    });
  }

  interface(
    head: Documented & { name: string; typeParameters?: string[]; extends?: string[] },
    members: readonly (Member | Signature)[],
  ): void {
    const bases = head.extends ?? [];
    const line = `export interface ${head.name}<${head.typeParameters?.join(", ")}> extends ${bases.join(", ")} {}`;
    const isLong = bases.length > 0 && line.length > LINE_WIDTH + 4;
    this.#print(head.doc, {
      kind: StructureKind.Interface,
      isExported: true,
      name: this.#slot(head.name),
      typeParameters: head.typeParameters,
      extends: isLong ? [this.#slot(indent(`\n${bases.join(",\n")}`))] : bases,
      properties: members.flatMap((member) =>
        "type" in member ? { name: this.#named(member), type: this.#slot(member.type) } : [],
      ),
      methods: members.flatMap((member) =>
        "type" in member ? [] : { ...this.#signature(member), name: this.#named(member) },
      ),
    });
  }

  /** The last signature is the implementation of those before it. */
  function(...signatures: [Signature, ...Signature[]]): void {
    this.values.push(signatures[0].name);
    const structures = signatures.map((signature) => ({
      ...this.#signature(signature, 16),
      isExported: true,
      leadingTrivia: signature.doc ? this.#slot(signature.doc) : undefined,
    }));
    this.#print("", { kind: StructureKind.Function, ...structures.at(-1), overloads: structures.slice(0, -1) });
  }

  class(
    head: ClassHead,
    fields: readonly Member[],
    create: Omit<Signature, "name">,
    methods: readonly Signature[],
  ): void {
    this.values.push(head.name);
    const { parameters, statements } = this.#signature({ name: "constructor", ...create });
    this.#print(head.doc, {
      kind: StructureKind.Class,
      isExported: true,
      name: head.name,
      implements: head.implements,
      properties: fields.map(({ name, type }) => ({ name, type, isReadonly: true })),
      ctors: [{ parameters, statements }],
      methods: methods.map((method) => ({ ...this.#signature(method), name: this.#named(method) })),
    });
  }

  toFile(filename: string, { input }: TargetOptions): GeneratedFile {
    const source = basename(input.replaceAll("\\", "/"))
      .replace(/\?.*/, "")
      .replace(/[^\p{L}\p{N} ._-]/gu, "_");
    const body = this.#statements.length > 0 ? this.#statements.join("\n\n") : "export {};";
    return { filename, filecontent: `${HEADER_MARK} from ${source}. Do not edit.\n\n${body}\n` };
  }

  #slot(text: string): string {
    return `§${this.#slots.push(text) - 1}§`;
  }

  #named(member: Member | Signature): string {
    return this.#slot(`${member.doc ?? ""}${member.name}${"optional" in member && member.optional ? "?" : ""}`);
  }

  #signature({ name, typeParameters, parameters, returnType, statements }: Signature, lead = 0) {
    const room =
      LINE_WIDTH -
      lead -
      name.length -
      (typeParameters?.join(", ").length ?? 0) -
      (returnType?.split("\n")[0]?.length ?? 0) -
      4;
    return {
      name: this.#slot(name),
      typeParameters,
      parameters: parameters.length > 0 ? [{ name: this.#slot(bracketed("", parameters, "", ",", room)) }] : [],
      returnType: returnType && this.#slot(returnType),
      statements: statements?.map((statement) => this.#slot(statement)),
    };
  }

  #print(doc = "", structure: Structures): void {
    const key = JSON.stringify(structure);
    const outline = this.#outlines.get(key) ?? outlineOf(structure);
    this.#outlines.set(key, outline);
    let statement = doc;
    for (const { before, slot, space, lineBreak } of outline) {
      const text = this.#slots[slot] ?? "";
      statement +=
        before + (text[0] === "\n" ? "" : space) + (lineBreak === "\n" ? text : text.replaceAll("\n", lineBreak));
    }
    this.#slots.length = 0;
    this.#statements.push(statement);
  }
}

/** A stretch of printed text, and the slot after it. `lineBreak` has the indentation of the slot's line. */
interface Piece {
  before: string;
  space: string;
  slot: number;
  lineBreak: string;
}

function outlineOf(structure: Structures): Piece[] {
  const printed = printStructure(structure, { indentNumberOfSpaces: 2 }).replace(/\{\n\}$/, "{}");
  let lineBreak = "\n";
  return Array.from(printed.matchAll(/([^§]*?)(?:( ?)§(\d+)§|$)/g), ([, before = "", space = "", slot = -1]) => {
    lineBreak = /\n *(?=.*$)/.exec(before + space)?.[0] ?? lineBreak;
    return { before, space, slot: Number(slot), lineBreak };
  });
}

/** How one generated file names another. */
export function sibling(name: string, options: TargetOptions): string {
  return `"./${name}${extensionOf(options)}"`;
}

/** How a generated file names an entry point of the runtime. `root` leads from that file to the output folder. */
export function runtimeEntry(name: string, options: TargetOptions, root = ".."): string {
  return options.runtime === "copy"
    ? `"${root}/${RUNTIME_FOLDER}/v1/${name}${extensionOf(options)}"`
    : `"xidl-trait/runtime/v1/${name}"`;
}
