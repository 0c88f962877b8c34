import { compact } from "../../../hir/json.js";
import type { Body, Parameter, Type } from "../../../hir/model.js";
import { objectOf } from "../../../hir/type-table.js";
import type { Use } from "../types/annotation-use.js";
import type { Context } from "../types/context.js";
import { type Field, optionalType, readField, toProperties } from "../types/members.js";
import { type Bound, isBodyInput, isInHeaders } from "./binding.js";
import { readComponent, readParameter, refineOwn } from "./parameters.js";

/** A parameter, read: as what travels outside the body, as one of the body's fields, or as the whole body. */
export type Part = Bound & {
  parameter?: Parameter;
  field?: Field;
  whole?: Omit<Body, "content"> & { type: Type };
  /** Present for a `@shared_body`, whose media types are its own. */
  consumes?: Use[];
};

export function readParts(list: readonly Bound[], context: Context): Part[] {
  const inBody = list.filter(isBodyInput);
  return list.map((bound): Part => {
    const { own, source, name, wire } = bound;
    const isShared = own.names.includes("shared_body");
    const flatten = own.take("flatten") ?? (isShared ? { at: bound.type.at } : undefined);
    if (flatten && (inBody.length !== 1 || inBody[0] !== bound)) {
      const other = inBody.find((candidate) => candidate !== bound);
      const details = {
        help: `${isShared ? "" : "remove @flatten, or "}make this the only body parameter`,
        related: other && { message: "this one is in the body too", at: other.name },
      };
      context.reporter.error(
        "bad-flatten",
        `${isShared ? "a shared body" : "@flatten"} needs exactly one body parameter`,
        flatten.at,
        details,
      );
      if (isShared) own.takeAll("shared_body", "Consumes", "request");
    } else if (flatten) {
      const fields = {
        required: !own.flag("optional"),
        description: own.doc(),
        component: readComponent(bound),
        extras: own.pairs("extension", "raw"),
      };
      const consumes = isShared ? own.takeAll("Consumes", "request") : undefined;
      return { ...bound, consumes, whole: compact({ ...fields, ...refineOwn(bound) }) };
    }
    if (source !== "body") return { ...bound, parameter: context.places.note(readParameter(bound, source), name) };
    if (bound.sharedAs !== undefined) own.takeAll("shared");
    return {
      ...bound,
      field: { ...readField({ name, type: bound.type, annotations: [] }, wire, own, bound.scope), at: bound.wireAt },
    };
  });
}

export function fieldsObject(fields: readonly Field[], context: Context): Type {
  return objectOf(toProperties(fields, context, false));
}

/** An output as a field of the response's body, unless it is a header or a cookie. */
export function outputField(
  { source, field, parameter, whole, wire, wireAt }: Part,
  context: Context,
): Field | undefined {
  const value = parameter ?? whole;
  if (!value || isInHeaders({ source })) return field;
  return {
    at: wireAt,
    name: wire,
    required: value.required,
    type: value.required ? value.type : optionalType(value.type, wireAt, context),
  };
}

/** Cookies come last, as they share one header. */
export function headersOf(parts: readonly Part[]): Parameter[] {
  return ["header", "cookie"].flatMap((place) =>
    parts.flatMap(({ parameter, source }) => (parameter && source === place ? parameter : [])),
  );
}
