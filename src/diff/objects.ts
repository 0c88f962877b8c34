import { groupBy } from "../hir/json.js";
import type { Property, Type } from "../hir/model.js";
import { HIDDEN } from "../wire/views/marks.js";
import { type Form, type Forms, hasValue, valuesOf } from "./forms.js";

export interface Field {
  name: string;
  required: boolean;
  /** Absent if it is only a name under `required`. */
  property?: Property;
  types: Type[];
}

/** The properties of an object that travel in the direction at hand. */
export function fieldsOf({ parts }: Form): Field[] {
  const uses = parts.flatMap((part) => [
    ...(part.properties ?? []).map((property) => ({ ...property, property, part })),
    ...(part.required ?? []).map((name) => ({
      name,
      required: true,
      type: undefined,
      property: undefined,
      part: undefined,
    })),
  ]);
  return [...groupBy(uses, ({ name }) => name)].flatMap(([name, list]) => {
    const own = list.flatMap(({ type }) => type ?? []);
    if (own.some(({ primitive }) => primitive === HIDDEN)) return [];
    // To a part that does not declare it, a property is an additional one.
    const strangers = parts.filter((part) => !part.patternProperties && !list.some((use) => use.part === part));
    const types = [...own, ...strangers.flatMap((part) => part.additionalProperties ?? [])];
    const property = list.find((use) => use.property)?.property;
    return { name, required: list.some(({ required }) => required), property, types };
  });
}

/** The keyword that keeps a property from travelling in the direction at hand, if one does. */
export function hiddenBy({ parts }: Form, name: string): "readOnly" | "writeOnly" | undefined {
  const hidden = parts
    .flatMap(({ properties = [] }) => properties)
    .find((property) => property.name === name && property.type.primitive === HIDDEN);
  return hidden && (hidden.type.readOnly ? "readOnly" : "writeOnly");
}

/** What a property that no part declares must fit. */
export function othersOf({ parts }: Form): Type[] {
  return parts.flatMap((part) => part.additionalProperties ?? []);
}

export function isClosed({ parts }: Form): boolean {
  return parts.some((part) => (part.additionalProperties ?? part.unevaluatedProperties)?.kind === "never");
}

/** How many of `all` are other branches of a `oneOf` that a value of `form` may fit as well. */
export function countRivals(form: Form, all: readonly Form[], forms: Forms): number {
  const competes = ({ choices }: Form): boolean | undefined =>
    form.choices?.some((mine) => choices?.some(({ union, index }) => union === mine.union && index !== mine.index));
  return all.filter((other) => competes(other) && !areDisjoint(form, other, forms)).length;
}

/** Whether no value can fit both forms. `false` means only that this cannot be shown. */
function areDisjoint(a: Form, b: Form, forms: Forms, depth = 0): boolean {
  if (a.kind !== b.kind) return true;
  const [left, right] = [valuesOf(a), valuesOf(b)];
  if (left && right) return !left.some((value) => hasValue(right, value));
  if (a.kind !== "object" || depth > 0) return false;
  const demandsWhatOtherRefuses = (one: Form, other: Form): boolean => {
    const theirs = fieldsOf(other);
    return fieldsOf(one).some(({ name, required, types }) => {
      if (!required) return false;
      const twin = theirs.find((field) => field.name === name);
      if (!twin) return isClosed(other) && !other.parts.some((part) => part.patternProperties);
      const [mine, others] = [forms.of(types), forms.of(twin.types)];
      return mine?.every((x) => others?.every((y) => areDisjoint(x, y, forms, depth + 1)));
    });
  };
  return demandsWhatOtherRefuses(a, b) || demandsWhatOtherRefuses(b, a);
}
