import type { BodyCodec } from "../../core/bodies/body-codec.js";
import { hasLongInteger, parseJson } from "../../core/encoding/json.js";
import { tooDeep } from "../../core/limits.js";
import { type Fields, isObject, own, put } from "../../core/records.js";

/**
 * A copy of what a JSON parser and the app's middleware have left, as plain data. The parser has rounded integers beyond
 * 2^53. They get their digits back from the `raw` text where that is certain; validation refuses all others.
 */
export function jsonValueOf(body: unknown, raw: string | Uint8Array | undefined, codec: BodyCodec): unknown {
  const { engine, limits } = codec;
  const copy = (given: unknown, key: string, levels: number): unknown => {
    const value =
      isObject(given) && "toJSON" in given && typeof given.toJSON === "function" ? given.toJSON(key) : given;
    if (typeof value === "bigint") return engine.bigint ? value : Number(value);
    if (typeof value === "function" || typeof value === "symbol" || Number.isNaN(value)) return undefined;
    if (!isObject(value)) return value;
    if (levels === 0) throw tooDeep(limits);
    if (Array.isArray(value)) return Array.from(value, (item, index) => copy(item, String(index), levels - 1) ?? null);
    const fields: Fields = {};
    for (const name of Object.keys(value)) {
      const field = copy((value as Fields)[name], name, levels - 1);
      if (field !== undefined) put(fields, name, field);
    }
    return fields;
  };
  const value = copy(body, "", limits.depth);
  const text = engine.bigint && raw !== undefined ? String(raw) : "";
  return hasLongInteger(text) ? withExactIntegers(value, parseJson(text, engine.bigint, limits)) : value;
}

function withExactIntegers(value: unknown, sent: unknown): unknown {
  if (isRounded(value, sent)) return sent;
  // Middleware may have moved things. Where several integers round to one number, nothing says which of them is where.
  const candidates = new Map<number, bigint | undefined>();
  const visit = (part: unknown): void => {
    if (isObject(part)) Object.values(part).forEach(visit);
    if (typeof part !== "bigint") return;
    const isAmbiguous = candidates.has(Number(part)) && candidates.get(Number(part)) !== part;
    candidates.set(Number(part), isAmbiguous ? undefined : part);
  };
  visit(sent);
  const restore = (part: unknown, original: unknown): unknown => {
    if (typeof part === "number" && typeof original === "bigint" && candidates.get(part) === original) return original;
    if (isObject(part) && isObject(original))
      for (const [key, child] of Object.entries(part))
        put(part as Fields, key, restore(child, own(original as Fields, key)));
    return part;
  };
  return restore(value, sent);
}

/** Whether `value` is what `JSON.parse` makes of `exact`, so that no middleware has edited it. */
function isRounded(value: unknown, exact: unknown): boolean {
  if (!isObject(value) || !isObject(exact))
    return value === exact || (typeof exact === "bigint" && value === Number(exact));
  const keys = Object.keys(value);
  return (
    Array.isArray(value) === Array.isArray(exact) &&
    keys.length === Object.keys(exact).length &&
    keys.every((key) => isRounded((value as Fields)[key], own(exact as Fields, key)))
  );
}
