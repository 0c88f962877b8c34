import { basename } from "node:path";
import { type GeneratedFile, HEADER_MARK, type TargetOptions } from "../target.js";
import { block, bracketed, indent } from "./layout.js";
import { outlineOf, print, type Slot, StructureKind, slotAt, VariableDeclarationKind } from "./outline.js";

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

interface InterfaceHead extends Documented {
  name: string;
  typeParameters?: string[];
  extends?: string[];
}

export interface Member extends Documented {
  name: string;
  optional?: boolean;
  type: string;
}

const printAlias = outlineOf({ kind: StructureKind.TypeAlias, isExported: true, name: slotAt(0), type: slotAt(1) });
const printLocalAlias = outlineOf({ kind: StructureKind.TypeAlias, name: slotAt(0), type: slotAt(1) });
const printProperty = outlineOf({ kind: StructureKind.PropertySignature, name: slotAt(0), type: slotAt(1) });

/** One file of TypeScript. ts-morph prints each declaration and each member. */
export class SourceFile {
  /** The names of the functions, classes and constants that it exports. */
  readonly values: string[] = [];
  readonly #statements: string[] = [];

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

  typeAlias(name: string, type: string, doc = "", { exported = true } = {}): void {
    this.#statements.push(doc + (exported ? printAlias : printLocalAlias)([name, type]));
  }

  constant(
    name: string,
    value: string,
    { doc = "", type, exported = true }: Documented & { type?: string; exported?: boolean } = {},
  ): void {
    if (exported) this.values.push(name);
    const statement = print((slot) => ({
      kind: StructureKind.VariableStatement,
      isExported: exported,
      declarationKind: VariableDeclarationKind.Const,
      declarations: [{ name: slot(name), type, initializer: slot(value) }],
    }));
    this.#statements.push(doc + statement);
  }

  interface(
    { doc = "", name, typeParameters, extends: bases = [] }: InterfaceHead,
    members: readonly Member[] | readonly Signature[],
  ): void {
    const line = `export interface ${name}<${typeParameters?.join(", ")}> extends ${bases.join(", ")} {}`;
    const isLong = bases.length > 0 && line.length > LINE_WIDTH + 4;
    const empty = print((slot) => ({
      kind: StructureKind.Interface,
      isExported: true,
      name: slot(name),
      typeParameters,
      extends: isLong ? [slot(indent(`\n${bases.join(",\n")}`))] : bases.map(slot),
    }));
    const body = members.map((member) =>
      "type" in member
        ? printProperty([`${member.doc ?? ""}${member.name}${member.optional ? "?" : ""}`, member.type])
        : (member.doc ?? "") + print((slot) => ({ kind: StructureKind.MethodSignature, ...signatureOf(member, slot) })),
    );
    this.#statements.push(doc + withMembers(empty, body, "\n"));
  }

  /** The last signature is the implementation of those before it. */
  function(...signatures: [Signature, ...Signature[]]): void {
    this.values.push(signatures[0].name);
    const statement = print((slot) => {
      const structures = signatures.map((signature) => ({
        ...signatureOf(signature, slot, 16),
        isExported: true,
        leadingTrivia: signature.doc ? slot(signature.doc) : undefined,
      }));
      return { kind: StructureKind.Function, ...structures.at(-1), overloads: structures.slice(0, -1) };
    });
    this.#statements.push(statement);
  }

  class(
    { doc = "", name, implements: bases }: ClassHead,
    fields: readonly Member[],
    create: Omit<Signature, "name">,
    methods: readonly Signature[],
  ): void {
    this.values.push(name);
    const empty = print((slot) => ({
      kind: StructureKind.Class,
      isExported: true,
      name: slot(name),
      implements: bases?.map(slot),
    }));
    const body = [
      ...fields.map(({ name, type }) => print(() => ({ kind: StructureKind.Property, name, type, isReadonly: true }))),
      print((slot) => {
        const { parameters, statements } = signatureOf({ name: "constructor", ...create }, slot);
        return { kind: StructureKind.Constructor, parameters, statements };
      }),
      ...methods.map(
        (method) =>
          (method.doc ?? "") + print((slot) => ({ kind: StructureKind.Method, ...signatureOf(method, slot) })),
      ),
    ];
    this.#statements.push(doc + withMembers(empty, body, "\n\n"));
  }

  toFile(filename: string, { input }: TargetOptions): GeneratedFile {
    const source = basename(input.replaceAll("\\", "/"))
      .replace(/\?.*/, "")
      .replace(/[^\p{L}\p{N} ._-]/gu, "_");
    const body = this.#statements.length > 0 ? this.#statements.join("\n\n") : "export {};";
    return { filename, filecontent: `${HEADER_MARK} from ${source}. Do not edit.\n\n${body}\n` };
  }
}

/** `lead` is the length of what stands before the name. */
function signatureOf({ name, typeParameters, parameters, returnType, statements }: Signature, slot: Slot, lead = 0) {
  const start = lead + name.length + (typeParameters?.join(", ").length ?? 0);
  const isWrapped = typeParameters !== undefined && start > LINE_WIDTH;
  const room = LINE_WIDTH - (isWrapped ? 0 : start) - (returnType?.split("\n")[0]?.length ?? 0) - 4;
  return {
    name: slot(name),
    typeParameters: isWrapped ? [slot(bracketed("", typeParameters, "", ",", 0))] : typeParameters,
    parameters: parameters.length > 0 ? [{ name: slot(bracketed("", parameters, "", ",", room)) }] : [],
    returnType: returnType && slot(returnType),
    statements: statements?.map(slot),
  };
}

/** Puts members between the braces that end a declaration. */
function withMembers(empty: string, members: readonly string[], gap: string): string {
  return empty.slice(0, -"{}".length) + block(members, gap);
}
