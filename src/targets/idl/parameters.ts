import { omit } from "../../hir/json.js";
import type { Body, Parameter, Type } from "../../hir/model.js";
import { defaultExplode, defaultStyle } from "../../hir/operations.js";
import { isRepeatedByDefault } from "../../vocabulary/idl-http.js";
import type { Home } from "./names.js";
import { flow, identifier, literal } from "./text.js";
import { bare, spell } from "./types.js";
import type { Writer } from "./writer.js";

/** What travels as a whole: a parameter, a header or a flattened body. */
interface Value {
  type: Type;
  description?: string;
  component?: string;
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
  return writeValue({ ...omit(parameter, ["name"]), marks }, slot, writer);
}

export function writeWholeBody(body: Body, type: Type, slot: Slot, writer: Writer): string {
  const { required, description, component } = body;
  const marks = [...writer.flag("optional", !required || undefined), ...writer.annotated(body)];
  return writeValue(
    { type, description, component, marks },
    { ...slot, marks: [...slot.marks, writer.mark("flatten")] },
    writer,
  );
}

/** A shared value is a typedef, whose annotations each use takes over. */
function writeValue(value: Value, slot: Slot, writer: Writer): string {
  const { type, description, component, marks } = value;
  if (component === undefined) return declareValue(value, { ...slot, marks: [...slot.marks, ...marks] }, writer);
  const define = ({ name }: Home): string => {
    const shared = writer.mark("shared", name !== component && literal(component));
    return `${declareValue(value, { name, hint: name, marks: [shared, ...marks], keyword: "typedef" }, writer)};`;
  };
  const place = (): Home => ({ scope: "", name: writer.names.make(component, "Value") });
  const name = writer.share([component, type, description, marks], place, define);
  return flow([...slot.marks, `${direction(slot.keyword)}${name} ${identifier(slot.name)}`]);
}

export function direction(keyword: string | undefined): string {
  return keyword === undefined || keyword === "in" ? "" : `${keyword} `;
}

/** Annotations before the keyword are the value's own, so those that could be either's go after it for the type. */
function declareValue(
  { type, description }: Value,
  slot: Omit<Slot, "keyword"> & { keyword?: string },
  writer: Writer,
): string {
  const { name, hint, keyword } = slot;
  const head = [...writer.doc(description), ...slot.marks];
  const isAmbiguous = (["description", "example", "examples", "deprecated", "extras", "annotations"] as const).some(
    (field) => type[field] !== undefined,
  );
  if (keyword === undefined && isAmbiguous) return flow([...head, `${bare(type, hint, writer)} ${identifier(name)}`]);
  const { doc, marks, notes, text, sizes = "" } = spell(type, hint, writer, !isAmbiguous);
  const own = [...writer.valued("doc", doc), ...notes];
  const declared = `${text} ${identifier(name)}${sizes}`;
  return flow([
    ...head,
    ...marks,
    ...(own.length > 0 ? [`${keyword} ${flow([...own, declared])}`] : [direction(keyword) + declared]),
  ]);
}
