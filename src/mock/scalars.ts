import { generateSync, type JsonSchema } from "json-schema-faker";
import { omit } from "../hir/json.js";
import { integerRange } from "../runtime/core/schema/modules/numbers.js";
import type { SchemaObject } from "../runtime/core/schema/schema-object.js";

// Values to try for a schema. None is known to be valid: the sampler checks them.

/** No sample has a longer list or string than this. */
export const MOST_PARTS = 10_000;
const SEEDS = 20;

/** Texts that read better than random ones, and the formats that the faker does not know. */
const FORMATS = new Map<string, (n: number) => string>([
  ["date", (n) => instant(n).slice(0, 10)],
  ["date-time", instant],
  ["iso-date-time", instant],
  ["iso-time", (n) => instant(n).slice(11)],
  ["email", (n) => `user${n + 1}@example.com`],
  ["hostname", (n) => `host${n + 1}.example.com`],
  ["ipv4", (n) => `192.0.2.${(n % 254) + 1}`],
  ...["uri", "url", "uri-reference"].map((name) => [name, (n: number) => `https://example.com/${n + 1}`] as const),
  ["byte", (n) => btoa(`sample ${n + 1}`)],
  ["json-pointer-uri-fragment", (n) => `#/${n}`],
]);

function instant(days: number): string {
  return new Date(Date.UTC(2024, 0, 1 + days, 12)).toISOString().replace(".000", "");
}

/** The obvious values of a kind. Different variants give different ones. */
export function plainScalars(kind: string, parts: readonly SchemaObject[], name: string, variant: number): unknown[] {
  const all = merged(parts);
  if (kind === "null") return [null];
  if (kind === "boolean") return [variant % 2 === 0];
  if (kind === "file") return [new File(["sample"], `${name}.bin`, { lastModified: 0 })];
  if (kind === "string") {
    const formatted = FORMATS.get(all.format ?? "")?.(variant) ?? (integerRange(all.format) && String(variant + 1));
    const suffix = variant === 0 ? "" : String(variant + 1);
    const stem = (name || "text").slice(0, Math.max(0, (all.maxLength ?? name.length + 20) - suffix.length));
    return [formatted, (stem + suffix).padEnd(Math.min(all.minLength ?? 0, MOST_PARTS), "x")];
  }
  const step = all.multipleOf ?? 1;
  const low = Math.max(...parts.flatMap((part) => part.minimum ?? part.exclusiveMinimum ?? []));
  const high = Math.min(...parts.flatMap((part) => part.maximum ?? part.exclusiveMaximum ?? []));
  const [first, last] = [Math.ceil(low / step) + variant, Math.floor(high / step) - variant];
  const multiples = [variant + 1, first, first + 1, last, last - 1].map((n) => Number((n * step).toPrecision(15)));
  return [...multiples, (low + high) / 2].filter(Number.isFinite);
}

/** Seeded values from json-schema-faker: for patterns, rare formats and the keywords that tie a value's parts together. */
export function* fakes(kind: string, parts: readonly SchemaObject[], variant: number): Generator<unknown> {
  let isHuge = false;
  // The faker gets no references: what they lead to can be the whole contract.
  const text = JSON.stringify(parts, (key, value) => {
    isHuge ||= /^min(Length|Items|Properties|Contains)$/.test(key) && value > MOST_PARTS;
    return key === "$ref" && typeof value === "string" ? undefined : value;
  });
  const own = (JSON.parse(text) as SchemaObject[]).map((part) => ({
    ...omit(part, ["allOf", "oneOf", "anyOf"]),
    type: kind,
  }));
  const { pattern, minLength = 0, maxLength = MOST_PARTS } = merged(parts);
  for (let attempt = 1; attempt <= SEEDS && !isHuge; attempt++) {
    const seed = variant * SEEDS + attempt;
    // Given lengths that its match misses, the faker drops the pattern. So the match is cut or stretched here.
    const match =
      kind === "string" && pattern !== undefined && fake({ type: "string", pattern: withoutCodes(pattern) }, seed);
    if (typeof match === "string" && match !== "") yield match.slice(0, maxLength).padEnd(minLength, match.at(-1));
    const value = fake(own.length === 1 ? own[0] : { allOf: own }, seed);
    if (value !== "") yield value;
  }
  if (kind === "string") yield "";
}

/** The faker reads `\u002F` as five characters. */
function withoutCodes(pattern: string): string {
  return pattern.replace(
    /\\(?:u\{([\da-f]+)\}|u([\da-f]{4})|x([\da-f]{2})|[\s\S])/gi,
    (written, ...digits: string[]) => {
      const hex = digits.slice(0, 3).find(Boolean);
      const code = Number.parseInt(hex ?? "", 16);
      return code <= 0x10ffff ? String.fromCodePoint(code).replace(/[\\^$.*+?()[\]{}|-]/, "\\$&") : written;
    },
  );
}

function fake(schema: object | undefined, seed: number): unknown {
  try {
    return generateSync(schema as JsonSchema, { seed, minDateTime: instant(0), maxDateTime: instant(365) });
  } catch {
    // It throws on a schema that it cannot meet.
    return undefined;
  }
}

function merged(parts: readonly SchemaObject[]): SchemaObject {
  return Object.assign({}, ...parts);
}
