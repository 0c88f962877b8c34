import type { Type } from "../../hir/model.js";
import { ANY, TypeTable } from "../../hir/type-table.js";
import { mapChildren, type Slot } from "../../hir/walk.js";
import { toEcmaScript } from "../../patterns/ecmascript.js";
import { patternOf } from "../../runtime/core/schema/schema-object.js";
import { withCopy } from "./includes.js";
import { DATE, MAYBE_DATE, marked } from "./marks.js";

/** These test a value, and give it no type. */
const TESTS = new Set<Slot>(["not", "if", "then", "else", "dependentSchemas", "propertyNames", "contains"]);
/** How many references deep a neighbour's date is followed. A recursive type has no end. */
const DEEPEST_COPY = 4;

function typeOfProperty(
  { properties, patternProperties = {}, additionalProperties }: Type,
  name: string,
): Type | undefined {
  const matches = ([pattern]: [string, Type]): boolean => {
    const { source } = toEcmaScript(pattern);
    return source !== undefined && patternOf(source).test(name);
  };
  const types = [
    properties?.find((it) => it.name === name)?.type ?? [],
    ...Object.entries(patternProperties)
      .filter(matches)
      .map(([, it]) => it),
  ].flat();
  return types.length > 1 ? { kind: "any", allOf: types } : (types[0] ?? additionalProperties);
}

/**
 * Marks the strings that programs have as a `Date`. Where two parts of a type declare one value and only one says
 * `date-time`, both are marked: `string & Date` would have no values.
 */
export class Dates {
  readonly #source: TypeTable;

  /** Rewrites `table`. */
  constructor(table: TypeTable) {
    this.#source = new TypeTable(table);
    for (const [name, type] of this.#source) table.set(name, this.mark(type));
  }

  /** `beside` has the other types that the same value must fit. */
  mark(type: Type, beside: readonly Type[] = [], depth = 0): Type {
    const around = this.#partsOf([type, ...beside]);
    if (this.#isDate(around)) return this.#asDate(type);
    const inner = (child: Type, pick: (part: Type) => Type | undefined): Type => {
      const others = around.flatMap((part) => pick(part) ?? []).filter((other) => other !== child);
      return this.mark(child, others, depth);
    };
    let result = mapChildren(type, (child, slot) => {
      if (TESTS.has(slot) || slot === "properties") return child;
      if (slot === "items" || slot === "additionalProperties") return inner(child, (part) => part[slot]);
      return this.mark(child, slot === "allOf" || slot === "oneOf" || slot === "anyOf" ? around : [], depth);
    });
    const options = this.#partsOf(
      this.#partsOf([type]).flatMap((it) => [it.oneOf ?? [], it.anyOf ?? [], it.then ?? [], it.else ?? []].flat()),
    );
    const properties = type.properties?.map((property) => {
      const of = (part: Type): Type | undefined => typeOfProperty(part, property.name);
      const certain = inner(property.type, of);
      const mayBecome = (part: Type): boolean => this.#isDate(this.#partsOf([property.type, of(part) ?? ANY]));
      const isOpen =
        options.some(mayBecome) &&
        !this.#isDate(this.#partsOf([property.type, ...around.flatMap((it) => of(it) ?? [])]));
      const value = isOpen ? marked(certain, MAYBE_DATE) : certain;
      return value === property.type ? property : { ...property, type: value };
    });
    if (properties?.some((property, index) => property !== type.properties?.[index]))
      result = { ...result, properties };
    const target = type.ref === undefined ? undefined : this.#source.get(type.ref);
    const own = target ? this.#partsOf([target]) : around;
    const isAlone = around.every(
      (part) => own.includes(part) || !(part.properties ?? part.items ?? part.additionalProperties),
    );
    if (!target || isAlone || depth >= DEEPEST_COPY) return result;
    const copy = this.mark(target, around, depth + 1);
    return JSON.stringify(copy) === JSON.stringify(this.mark(target, [], depth + 1)) ? result : withCopy(result, copy);
  }

  #partsOf(types: readonly Type[]): Type[] {
    return [...new Set(types.flatMap((type) => this.#source.parts(type)))];
  }

  /** Listed values stay the literals that they are. */
  #isDate(parts: readonly Type[]): boolean {
    const isText = ({ kind, kinds }: Type): boolean =>
      kinds?.includes("string") ?? ["string", "any", "ref"].includes(kind);
    return (
      parts.some(({ format }) => format === "date-time") &&
      parts.every((part) => isText(part) && (part.enum ?? part.const) === undefined)
    );
  }

  #asDate(type: Type): Type {
    let result = mapChildren(type, (child, slot) =>
      slot === "allOf" || slot === "oneOf" || slot === "anyOf" ? this.#asDate(child) : child,
    );
    if (type.ref !== undefined) {
      const target = this.#source.get(type.ref) ?? ANY;
      if (this.#isDate(this.#partsOf([target]))) return result;
      result = withCopy(result, this.#asDate(target));
    }
    const isText = type.kind === "string" || type.kinds?.includes("string");
    return (isText || type.format === "date-time") && (type.enum ?? type.const) === undefined
      ? marked(result, DATE)
      : result;
  }
}
