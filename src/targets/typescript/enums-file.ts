import { type EnumMember, Enums } from "../../hir/enums.js";
import type { Hir } from "../../hir/model.js";
import type { NamedTypes } from "./declarations.js";
import { nameMembers } from "./enum-names.js";
import { bracketed, docComment, literal, literalKey, union } from "./layout.js";
import { SourceFile } from "./source-file.js";
import { typeDoc } from "./type-text.js";

/** Writes a constant and a type for each named enum, or returns `undefined` if there is none. The file has no imports. */
export function printEnums(hir: Hir, types: NamedTypes): SourceFile | undefined {
  const file = new SourceFile();
  const enums = new Enums(hir.types);
  const printer = types.printer();
  const typeOf = ({ value, format }: EnumMember): string => printer.text({ kind: "any", const: value, format });
  // Under `as const` alone, a list would be read-only, and so not of the enum's type.
  const expressionOf = (member: EnumMember): string =>
    typeof member.value === "object" && member.value !== null
      ? `${literal(member.value)} as ${typeOf(member)}`
      : typeOf(member);
  for (const declaration of hir.types) {
    const found = enums.of(declaration);
    if (!found) continue;
    const { type } = declaration;
    const name = types.nameOf(declaration.name);
    const docOr = (fallback: string): string => typeDoc(type, type.description || type.title ? undefined : fallback);
    const fields = [...nameMembers(found.members)].map(([key, member]) => {
      const doc = docComment([member.description], member.deprecated ? ["@deprecated"] : []);
      return `${doc}${literalKey(key)}: ${expressionOf(member)}`;
    });
    // Without `& {}`, a `string` would absorb the listed values, and an editor would not offer them.
    const others = found.open.map((scalar) => `(${printer.text(scalar)} & {})`);
    file.constant(name, `${bracketed("{", fields, "}")} as const`, {
      doc: docOr(`The values of \`${name}\`, by name.`),
    });
    file.typeAlias(
      name,
      union([...new Set([...found.members.map(typeOf), ...others])]),
      docOr(`A value of \`${name}\`.`),
    );
  }
  return file.values.length > 0 ? file : undefined;
}
