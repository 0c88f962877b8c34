import type { AnnotationType, Constant } from "../../hir/model.js";
import { localName } from "../../hir/names.js";
import { valuesOfNamedEnum } from "./declarations.js";
import { block, identifier, joined, literal } from "./text.js";
import { declare, nested, spell } from "./types.js";
import type { Writer } from "./writer.js";

export function defineConstant(constant: Constant, writer: Writer): string {
  const { type, value, description } = constant;
  const name = localName(constant);
  const enumerator = valuesOfNamedEnum(type, writer).find((item) => item.name === value)?.identifier;
  const isDigits = typeof value === "string" && writer.table.kindOf(type) === "integer" && /^-?\d+$/.test(value);
  const text = enumerator && enumerator !== "null" ? identifier(enumerator) : isDigits ? value : literal(value);
  return [
    ...writer.doc(description),
    `const ${nested(type, `${name} type`, writer)} ${identifier(name)} = ${text};`,
  ].join(" ");
}

export function defineAnnotation({ name, members }: AnnotationType, writer: Writer): string {
  const body = members.map((member) => {
    const declared = declare(spell(member.type, `${name} ${member.name}`, writer, false), member.name, [], writer);
    return `${declared}${member.default === undefined ? "" : ` default ${literal(member.default)}`};`;
  });
  return block([], `@annotation ${identifier(name)}`, joined(body));
}
