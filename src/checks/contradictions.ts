import type { ClosedParts } from "../hir/closed-parts.js";
import { fitsType } from "../hir/defaults.js";
import { exactBounds } from "../hir/integers.js";
import { groupBy } from "../hir/json.js";
import { toJsonSchema } from "../hir/json-schema.js";
import type { Type, ValueKind } from "../hir/model.js";
import { admitsKind, listedValues, statedKinds, type TypeTable } from "../hir/type-table.js";

interface Contradiction {
  why: string;
  keyword?: string;
}

const COUNTS = {
  string: ["minLength", "maxLength"],
  array: ["minItems", "maxItems"],
  object: ["minProperties", "maxProperties"],
} as const;

/** Finds the contradictions that show without trying values. It finds none where a value fits. */
export class Contradictions {
  readonly #table: TypeTable;
  readonly #closed: ClosedParts;

  constructor(table: TypeTable, closed: ClosedParts) {
    this.#table = table;
    this.#closed = closed;
  }

  /** What `type` itself brings about, and none of its parts has alone. */
  of(type: Type): Contradiction | undefined {
    if (!mayContradict(type)) return undefined;
    const found = this.#within(type);
    if (!found) return undefined;
    const target = type.ref === undefined ? undefined : this.#table.get(type.ref);
    return [...(target ? [target] : []), ...(type.allOf ?? [])].some((part) => this.#within(part)) ? undefined : found;
  }

  #within(source: Type, depth = 0): Contradiction | undefined {
    const type = this.#closed.merge(source);
    const parts = this.#table.parts(type);
    if (parts.some(({ kind }) => kind === "never")) return undefined;
    const stated = parts.map(statedKinds).filter((kinds) => kinds !== undefined);
    const kinds = [...new Set(stated.flat())].filter((kind) => stated.every((list) => admitsKind(list, kind)));
    if (stated.length > 0 && kinds.length === 0)
      return { why: `it must be ${[...new Set(stated.map((list) => list.join(" or ")))].join(" and also ")}` };
    const reasons = kinds.map((kind) => this.#ofKind(kind, parts, depth));
    return (reasons.every(Boolean) ? reasons[0] : undefined) ?? this.#ofValues(type, parts) ?? ofTwins(type);
  }

  #ofKind(kind: ValueKind, parts: readonly Type[], depth: number): Contradiction | undefined {
    if (kind === "integer" || kind === "number") return ofBounds(parts, kind === "integer");
    if (kind === "null" || kind === "boolean") return undefined;
    const [lower, upper] = COUNTS[kind];
    const least = parts.reduce((most, part) => Math.max(most, part[lower] ?? 0), 0);
    const most = parts.reduce((fewest, part) => Math.min(fewest, part[upper] ?? fewest), Number.POSITIVE_INFINITY);
    if (least > most) return { why: `\`${lower}\` is ${least} and \`${upper}\` is ${most}`, keyword: lower };
    return kind === "object" ? this.#ofProperties(parts, most, depth) : undefined;
  }

  #ofProperties(parts: readonly Type[], most: number, depth: number): Contradiction | undefined {
    const declared = parts.flatMap(({ properties = [] }) => properties);
    const required = new Set([
      ...declared.filter((property) => property.required).map(({ name }) => name),
      ...parts.flatMap((part) => part.required ?? []),
    ]);
    if (required.size > most)
      return {
        why: `it requires ${required.size} properties and \`maxProperties\` is ${most}`,
        keyword: "maxProperties",
      };
    const uses = groupBy(declared, ({ name }) => name);
    // The parts of an heir that was merged no longer forbid anything.
    const closed = parts.some((part) => this.#closed.isMerged(part))
      ? []
      : parts.filter((part) => part.additionalProperties?.kind === "never" && !part.patternProperties);
    for (const name of required) {
      const types = uses.get(name)?.map(({ type }) => type) ?? [];
      // It is not there at all in one of the two directions.
      if (types.some((type) => this.#table.field(type, "readOnly") || this.#table.field(type, "writeOnly"))) continue;
      const isOmitted = ({ properties = [] }: Type): boolean => !properties.some((property) => property.name === name);
      if (closed.some(isOmitted) || types.some(({ kind }) => kind === "never"))
        return { why: `\`${name}\` is both required and forbidden`, keyword: "required" };
      if (types.length < 2 || depth > 0 || types.every((type) => fitsType(null, type, this.#table))) continue;
      const clash = this.#within({ kind: "any", allOf: types }, depth + 1);
      if (clash && !types.some((type) => this.#within(type, depth + 1)))
        return { why: `its parts disagree on the required \`${name}\`: ${clash.why}` };
    }
    return undefined;
  }

  #ofValues(type: Type, parts: readonly Type[]): Contradiction | undefined {
    const part = parts.find(listedValues);
    const values = part && listedValues(part);
    if (!values || (values.length === 0 && part.nullable) || values.some((value) => fitsType(value, type, this.#table)))
      return undefined;
    const keyword = part.const === undefined ? "enum" : "const";
    if (values.length === 0) return { why: "its `enum` is empty", keyword };
    return { why: `no value of its \`${keyword}\` meets its other keywords`, keyword };
  }
}

/** Each contradiction takes one of these, or a reference with more beside it. */
const DEMANDS = new Set([
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "minLength", "minItems", "minProperties"],
  ...["maxProperties", "required", "allOf", "oneOf", "const"],
]);
const BESIDE_REF = new Set(["kinds", "enum", "properties", "maxLength", "maxItems"]);

/** Nearly all types fail this, and are passed over at once. Asking each for every keyword would be slow. */
function mayContradict(type: Type): boolean {
  const { kind } = type;
  for (const key in type) {
    if (DEMANDS.has(key) || (kind === "ref" && BESIDE_REF.has(key))) return true;
    if (key === "enum" && (kind !== "string" || typeof type.enum?.[0] !== "string" || type.maxLength !== undefined))
      return true;
    if (key === "properties" && type.properties?.some((it) => it.required && it.type.kind === "never")) return true;
  }
  return false;
}

function ofBounds(parts: readonly Type[], isInteger: boolean): Contradiction | undefined {
  const lower: [bound: number, isExclusive: boolean][] = [];
  const upper: typeof lower = [];
  for (const part of parts) {
    for (const { minimum, maximum } of [part, exactBounds(part.format)]) {
      if (minimum !== undefined) lower.push([minimum, false]);
      if (maximum !== undefined) upper.push([maximum, false]);
    }
    if (part.exclusiveMinimum !== undefined) lower.push([part.exclusiveMinimum, true]);
    if (part.exclusiveMaximum !== undefined) upper.push([part.exclusiveMaximum, true]);
  }
  for (const [least, isAbove] of lower) {
    for (const [most, isBelow] of upper) {
      const isEmpty = isInteger
        ? (isAbove ? Math.floor(least) + 1 : Math.ceil(least)) > (isBelow ? Math.ceil(most) - 1 : Math.floor(most))
        : least > most || (least === most && (isAbove || isBelow));
      if (!isEmpty) continue;
      const range = `${isAbove ? "above" : "at least"} ${least} and ${isBelow ? "below" : "at most"} ${most}`;
      return {
        why: `no ${isInteger ? "integer" : "number"} is ${range}`,
        keyword: isAbove ? "exclusiveMinimum" : "minimum",
      };
    }
  }
  return undefined;
}

/** A value that fits one of two equal branches fits both, which `oneOf` refuses. */
function ofTwins({ oneOf, discriminator }: Type): Contradiction | undefined {
  if (!oneOf || discriminator) return undefined;
  const outlineOf = ({ kind, ref, properties = [] }: Type): string =>
    [kind, ref, ...properties.map(({ name }) => name)].join();
  const textOf = (branch: Type): string => JSON.stringify(toJsonSchema(branch, { refer: String, documented: false }));
  const isPaired = [outlineOf, textOf].every((key) =>
    [...groupBy(oneOf, key).values()].every(({ length }) => length > 1),
  );
  return isPaired
    ? { why: "each branch of its `oneOf` has an equal one, so none fits alone", keyword: "oneOf" }
    : undefined;
}
