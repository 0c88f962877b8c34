import type { Body, Parameter, Type } from "../../hir/model.js";
import { defaultExplode, defaultStyle } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import { isRepeatedByDefault } from "../../vocabulary/idl-http.js";
import { contentMarks, declaredType } from "./contents.js";
import { defineType, isStruct } from "./declarations.js";
import type { Home } from "./names.js";
import { identifier, joined, literal } from "./text.js";
import { bare, spell } from "./types.js";
import type { Writer } from "./writer.js";

/** What travels as a whole: a parameter, a header or a flattened body. */
interface Value {
  type: Type;
  description?: string;
  /** Its annotations, less those that say where it goes. */
  marks: string[];
}

/** Where a value is declared. `keyword` is its direction; a member of an exception has none. */
export interface Slot {
  name: string;
  hint: string;
  marks: string[];
  keyword?: "in" | "out" | "inout";
}

export function writeParameter(parameter: Parameter, slot: Slot, writer: Writer): string {
  if (parameter.component === undefined) return declareValue(valueOfParameter(parameter, writer), slot, writer);
  const isHeader = parameter.in === "header" && (slot.keyword ?? "out") === "out";
  const name = declareParameter(parameter, isHeader, writer);
  return joined([...(isHeader ? slot.marks : []), `${direction(slot.keyword)}${name} ${identifier(slot.name)}`]);
}

function valueOfParameter(parameter: Parameter, writer: Writer): Value {
  const { required, style, explode, mediaType, examples } = parameter;
  const hasStyle = style !== defaultStyle(parameter.in);
  const isRepeated = parameter.repeated === true;
  const marks = [
    ...writer.flag("optional", !required || undefined),
    ...writer.valued("style", hasStyle ? style : undefined),
    ...writer.flag("explode", explode === defaultExplode(style) ? undefined : explode),
    ...writer.flag(
      "repeated",
      isRepeated === (!hasStyle && isRepeatedByDefault(parameter, writer.table)) ? undefined : isRepeated,
    ),
    ...writer.flag("allow_reserved", parameter.allowReserved),
    ...writer.valued("content", mediaType),
    ...writer.flag("deprecated", parameter.deprecated),
    ...writer.valued("example", parameter.example),
    ...writer.valued("examples", examples),
    ...writer.annotated(parameter),
  ];
  return { type: parameter.type, description: parameter.description, marks };
}

function valueOfBody(body: Body, type: Type, writer: Writer): Value {
  const marks = [...writer.flag("optional", !body.required || undefined), ...writer.annotated(body)];
  return { type, description: body.description, marks };
}

export function writeWholeBody(body: Body, type: Type, slot: Slot, writer: Writer): string {
  return declareValue(
    valueOfBody(body, type, writer),
    { ...slot, marks: [...slot.marks, writer.mark("flatten")] },
    writer,
  );
}

/** A shared parameter is a typedef that says where it travels. A response's header gets its name where it is used. */
function declareParameter(parameter: Parameter, isHeader: boolean, writer: Writer): string {
  const { component = "" } = parameter;
  const section = isHeader ? "headers" : "parameters";
  return writer.share(section, writer.names.shared(section, component), ({ name }) => {
    const marks = [
      writer.mark("shared", name !== component && literal(component)),
      ...(isHeader ? [] : [writer.mark(parameter.in, literal(parameter.name))]),
    ];
    return `${declareValue(valueOfParameter(parameter, writer), { name, hint: name, marks, keyword: "typedef" }, writer)};`;
  });
}

/** Names a shared body. An object that it alone has is declared as the body itself. */
export function declareBody(body: Body, writer: Writer): string {
  const { component = "", content, description } = body;
  return writer.share("requestBodies", writer.names.shared("requestBodies", component), ({ name }: Home) => {
    const value = valueOfBody(body, declaredType(content, writer) ?? ANY, writer);
    const { type } = value;
    const marks = [
      writer.mark("shared_body", name !== component && literal(component)),
      ...contentMarks("Consumes", content, type, name, writer),
    ];
    if (isStruct(type, writer) && !isAmbiguous(type))
      return defineType({ name, type }, name, [...writer.doc(description), ...marks, ...value.marks], writer);
    return `${declareValue(value, { name, hint: name, marks, keyword: "typedef" }, writer)};`;
  });
}

export function declareUnusedValues(writer: Writer): void {
  const { parameters = [], headers = [], requestBodies = [] } = writer.hir.unused ?? {};
  for (const parameter of parameters) declareParameter(parameter, false, writer);
  for (const header of headers) declareParameter(header, true, writer);
  for (const body of requestBodies) declareBody(body, writer);
}

export function direction(keyword: string | undefined): string {
  return keyword === undefined || keyword === "in" ? "" : `${keyword} `;
}

/** Whether a type has something that the value around it could have too. */
function isAmbiguous(type: Type): boolean {
  return (["description", "example", "examples", "deprecated", "extras", "annotations"] as const).some(
    (field) => type[field] !== undefined,
  );
}

/** Annotations before the keyword are the value's own, so those that could be either's go after it for the type. */
function declareValue(value: Value, slot: Omit<Slot, "keyword"> & { keyword?: string }, writer: Writer): string {
  const { type, description } = value;
  const { name, hint, keyword } = slot;
  const head = [...writer.doc(description), ...slot.marks, ...value.marks];
  if (keyword === undefined && isAmbiguous(type))
    return joined([...head, `${bare(type, hint, writer)} ${identifier(name)}`]);
  const { doc, marks, notes, text, sizes = "" } = spell(type, hint, writer, !isAmbiguous(type));
  const own = [...writer.valued("doc", doc), ...notes];
  const declared = `${text} ${identifier(name)}${sizes}`;
  return joined([
    ...head,
    ...marks,
    ...(own.length > 0 ? [`${keyword} ${joined([...own, declared])}`] : [direction(keyword) + declared]),
  ]);
}
