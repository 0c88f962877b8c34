import type { Type, TypeDeclaration } from "../hir/model.js";
import type { Links } from "./links.js";
import { blocks, brief, code, json, phrases, plain, prose, table } from "./text.js";

const FLAGS = {
  uniqueItems: "no duplicates",
  readOnly: "read-only",
  writeOnly: "write-only",
  deprecated: "**deprecated**",
} as const;

/** A type in words. The fields of the objects in it are left to `fieldsTable`. */
export function typeText(type: Type, links: Links): string {
  const inner = (child: Type): string => {
    const text = typeText(child, links);
    return child.nullable || child.enum || child.kinds || child.allOf || child.oneOf || child.anyOf
      ? `(${text})`
      : text;
  };
  const branches = (type.oneOf ?? type.anyOf)?.map((branch) => typeText(branch, links));
  const either = branches && [...new Set(branches)].join(" or ");
  const factors = [
    ...(type.ref === undefined ? [] : [links.to("type", type.ref)]),
    ...(type.allOf ?? []).map(inner),
    ownText(type, inner),
  ].filter((factor) => factor !== "" && !(either && factor === "object"));
  const all = [...new Set(factors), ...(either ? [factors.length > 0 ? `(${either})` : either] : [])];
  return (all.join(" and ") || "any") + (type.nullable ? " or null" : "");
}

function ownText(type: Type, inner: (child: Type) => string): string {
  const { kind, items, prefixItems, additionalProperties: others, format } = type;
  const listed = type.const === undefined ? type.enum : [type.const];
  if (listed) return listed.map(json).join(" or ") || "nothing";
  if (type.contentSchema) return `${inner(type.contentSchema)} as ${plain(type.contentMediaType ?? "text")}`;
  if (prefixItems) return `array of ${prefixItems.map(inner).join(", then ")}`;
  if (items) return `array of ${inner(items)}`;
  if (others && others.kind !== "never" && !type.properties) return `map of ${inner(others)}`;
  if (kind === "never") return "nothing";
  const name = type.kinds?.join(" or ") ?? (kind !== "any" && kind !== "ref" ? kind : type.properties ? "object" : "");
  return name && format ? `${name} (${plain(format)})` : name;
}

function rangeText(least: number | undefined, most: number | undefined, unit: string): string {
  const last = most ?? least;
  if (last === undefined) return "";
  const lead =
    least === undefined ? "at most " : most === undefined ? "at least " : least === most ? "" : `${least} to `;
  return `${lead}${last}${unit}${unit && last !== 1 ? "s" : ""}`;
}

/** What a type demands beyond its form. */
export function rulesText(type: Type): string {
  const rules = phrases(
    ", ",
    rangeText(type.minimum, type.maximum, ""),
    type.exclusiveMinimum !== undefined && `above ${type.exclusiveMinimum}`,
    type.exclusiveMaximum !== undefined && `below ${type.exclusiveMaximum}`,
    type.multipleOf !== undefined && `a multiple of ${type.multipleOf}`,
    rangeText(type.minLength, type.maxLength, " character"),
    rangeText(type.minItems, type.maxItems, " item"),
    rangeText(type.minProperties, type.maxProperties, " field"),
    type.pattern !== undefined && `matches ${code(type.pattern)}`,
    ...Object.entries(FLAGS).map(([key, words]) => type[key as keyof Type] === true && words),
    type.required && `needs ${type.required.map(code).join(" and ")}`,
    type.additionalProperties?.kind === "never" && "no other fields",
    type.discriminator && `told apart by ${code(type.discriminator.property)}`,
    type.discriminator?.mapping && `with the tags ${Object.keys(type.discriminator.mapping).map(json).join(" and ")}`,
    type.default !== undefined && `default ${json(type.default)}`,
  );
  const ofItems = type.items && rulesText(type.items);
  return phrases("; ", rules, ofItems && `each item: ${ofItems}`);
}

/** The fields of a type and of the objects written inside it, by path. A named type has a table of its own. */
export function fieldsTable(type: Type, links: Links): string {
  const rows = (holder: Type, path: string, variant: string): string[][] => {
    const child = (name: string): string => (path === "" ? name : `${path}.${name}`);
    const row = (name: string, value: Type, required: boolean): string[][] => [
      [
        variant,
        code(name),
        typeText(value, links),
        required ? "yes" : "no",
        rulesText(value),
        brief(value.description ?? value.title),
      ],
      ...rows(value, name, variant),
    ];
    const { properties = [], patternProperties = {}, additionalProperties: others, items, allOf = [] } = holder;
    const hasOthers = others && others.kind !== "never";
    return [
      ...allOf.flatMap((part) => rows(part, path, variant)),
      ...properties.flatMap(({ name, type: value, required }) => row(child(name), value, required)),
      ...Object.entries(patternProperties).flatMap(([pattern, value]) => row(child(`/${pattern}/`), value, false)),
      ...(!hasOthers ? [] : properties.length > 0 ? row(child("*"), others, false) : rows(others, child("*"), variant)),
      ...(holder.prefixItems ?? []).flatMap((item, index) => rows(item, `${path}[${index}]`, variant)),
      ...(holder.contentSchema ? rows(holder.contentSchema, path, variant) : []),
      ...(items ? rows(items, `${path}[]`, variant) : []),
      ...(holder.oneOf ?? holder.anyOf ?? []).flatMap((branch, index) =>
        rows(branch, path, phrases(".", variant, String(index + 1))),
      ),
    ];
  };
  return table(["Variant", "Field", "Type", "Required", "Rules", "Description"], rows(type, "", ""));
}

export function declarationText({ name, type, enumerators, bitmask, bitset }: TypeDeclaration, links: Links): string {
  const values = Object.entries(enumerators ?? {}).filter(([, { description }]) => description);
  const bits = (bitmask ?? bitset ?? []).flatMap(({ name: flag, position, width, description }) =>
    flag === undefined
      ? []
      : [[code(flag), width > 1 ? `${position} to ${position + width - 1}` : `${position}`, brief(description)]],
  );
  const fields = fieldsTable(type, links);
  const summary = phrases("; ", typeText(type, links), rulesText(type));
  return blocks(
    links.heading(3, "type", name),
    prose(type.description ?? type.title),
    !(fields && summary === "object") && `Type: ${summary}`,
    fields,
    table(
      ["Value", "Description"],
      values.map(([value, { description }]) => [json(value), brief(description)]),
    ),
    table(["Name", "Bits", "Description"], bits),
  );
}
