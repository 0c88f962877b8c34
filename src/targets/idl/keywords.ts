import { isObject, omit } from "../../hir/json.js";
import type { Discriminator, Json, Type } from "../../hir/model.js";
import { pascalCase } from "../../hir/names.js";
import { type Form, TYPE_KEYWORDS } from "../../vocabulary/idl-annotations.js";
import { X } from "../../vocabulary/openapi.js";
import { labelsOf } from "./labels.js";
import { listed, literal, quote } from "./text.js";
import { nested } from "./types.js";
import { named, type Writer } from "./writer.js";

/** What the syntax of a type says by itself. */
export interface Implied {
  kind: Type["kind"];
  fields: readonly (keyof Type)[];
}

/** The annotations that say the rest of a type. */
export interface Marks {
  /** Those that can only be about a type. */
  marks: string[];
  /** Those that a parameter would take for its own. */
  notes: string[];
}

export function marksFor(whole: Type, implied: Implied, hint: string, writer: Writer): Marks {
  const type: Partial<Type> = implied.fields.length > 0 ? omit(whole, implied.fields) : whole;
  const marks = [...kindMarks(type, implied, writer), ...writer.flag("nullable", type.nullable)];
  const notes: string[] = [];
  const hasRange = type.minimum !== undefined && type.maximum !== undefined;
  for (const [name, field, form] of TYPE_KEYWORDS) {
    const value = type[field];
    if (value === undefined || (hasRange && field === "maximum")) continue;
    if (hasRange && field === "minimum")
      marks.push(writer.mark("range", named("min", value), named("max", type.maximum)));
    else if (field === "additionalProperties" && type.additionalProperties?.kind === "never")
      marks.push(writer.mark("closed"));
    else (name.startsWith("example") ? notes : marks).push(...keywordMarks(name, form, value, hint, writer));
  }
  if (type.discriminator) marks.push(discriminatorMark(type.discriminator, writer));

  const dates = type.extras?.[X.deprecated];
  const isDated = type.deprecated && isObject(dates) && (dates.since ?? dates.after) !== undefined;
  notes.push(
    ...(isDated ? [deprecationMark(dates, writer)] : writer.flag("deprecated", type.deprecated)),
    ...writer.annotated(isDated ? { ...type, extras: omit(type.extras ?? {}, [X.deprecated]) } : type),
  );
  return { marks, notes };
}

export function deprecationMark({ since, after }: { since?: Json; after?: Json }, writer: Writer): string {
  return writer.mark("deprecated", named("since", since), named("after", after));
}

function kindMarks({ kind, kinds, ref }: Partial<Type>, implied: Implied, writer: Writer): string[] {
  const reference = ref === undefined ? [] : [writer.mark("ref", writer.referToType(ref))];
  if (!kinds && (kind === implied.kind || kind === "ref")) return reference;
  return [...reference, writer.mark("kinds", ...(kinds ?? (kind === "any" ? [] : [kind ?? ""])).map(quote))];
}

function keywordMarks(name: string, form: Form, value: unknown, hint: string, writer: Writer): string[] {
  switch (form) {
    case "flag":
      return writer.flag(name, value as boolean);
    case "values":
    case "texts":
      return [writer.mark(name, ...(value as Json[]).map((item) => literal(item)))];
    case "type":
      return [writer.mark(name, nested(value as Type, `${hint} ${name}`, writer))];
    case "types": {
      const branches = value as Type[];
      const labels = labelsOf(branches, name === "one_of" || name === "any_of" ? "option" : "part");
      const hintOf = ({ title = "" }: Type, index: number): string =>
        /^[\w -]{1,40}$/.test(title) && writer.names.isFree(pascalCase(title)) ? title : `${hint} ${labels[index]}`;
      return [writer.mark(name, ...branches.map((branch, index) => nested(branch, hintOf(branch, index), writer)))];
    }
    case "named":
      return Object.entries(value as Record<string, Type>).map(([key, child]) =>
        writer.mark(name, literal(key), nested(child, `${hint} value`, writer)),
      );
    default:
      return writer.valued(name, value as Json);
  }
}

function discriminatorMark({ property, mapping, fallback, extras }: Discriminator, writer: Writer): string {
  const tags = Object.entries(mapping ?? {}).map(([tag, name]) => `${quote(tag)}: ${writer.referToType(name)}`);
  return writer.mark(
    "discriminator",
    literal(property),
    mapping && `mapping = ${listed("{", tags, "}")}`,
    fallback !== undefined && `default = ${writer.referToType(fallback)}`,
    named("extras", extras),
  );
}
