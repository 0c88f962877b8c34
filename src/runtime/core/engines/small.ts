import type { Contract, Schema } from "../descriptors.js";
import type { Engine } from "../fields/engine.js";
import { pointerTo } from "../http-error.js";
import { faultsOf } from "../projection/passage.js";
import { walkingFilter } from "../projection/walk.js";
import { own } from "../records.js";
import { parseInteger } from "../values/numbers.js";
import { hasType, partsOf } from "../values/schema-object.js";
import { INTEGER, NUMBER } from "../values/spellings.js";

/** The engine for most of what a page calls. The only text that it reads is a scalar, or a header's list of them. */
export function smallEngine(contract: Contract): Engine {
  const bigint = contract.int64 === "bigint";
  const read = (text: string, schema: Schema): unknown => {
    const typed = partsOf([schema], contract.schemas).filter(({ type }) => type);
    const admits = (value: unknown): boolean => typed.length > 0 && typed.every((part) => hasType(part, value));
    if (admits([])) return text ? text.split(",").map((item) => read(item.trim(), typed[0]?.items ?? true)) : [];
    if (admits(0) && INTEGER.test(text)) return parseInteger(text, bigint);
    if (admits(0.5) && NUMBER.test(text)) return Number(text);
    if (admits(true) && /^(true|false)$/.test(text)) return text === "true";
    return admits(null) && !admits("") && /^(null)?$/.test(text) ? null : text;
  };
  return {
    bigint,
    filter: (schema, rules) => walkingFilter(contract, schema, rules),
    fromText(text, schema) {
      const value = read(text as string, schema);
      const items = partsOf([schema], contract.schemas).flatMap((part) => part.items ?? []) as Schema[];
      // Outside a header, an empty text is one item wherever an item can be any text.
      const isFree = partsOf(items, contract.schemas).every(
        (it) => hasType(it, "") && !(it.enum ?? it.const ?? it.pattern),
      );
      return Array.isArray(value) && isFree ? [text] : value;
    },
    headers: (descriptors, setting) =>
      descriptors.map(({ name, schema }) => {
        const filter = walkingFilter(contract, schema, setting);
        return (headers, issues) => {
          const text = own(headers, name.toLowerCase());
          try {
            return text === undefined ? text : filter.receive(read(String(text), schema), true);
          } catch (error) {
            for (const { message } of faultsOf(error)) issues.push({ in: "header", pointer: pointerTo(name), message });
            return undefined;
          }
        };
      }),
  };
}
