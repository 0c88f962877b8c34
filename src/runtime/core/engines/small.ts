import type { Contract, Schema } from "../descriptors.js";
import { parseNarrow } from "../encoding/json.js";
import type { Engine, Validator } from "../fields/engine.js";
import { Passage } from "../projection/passage.js";
import { type Extras, walkingFilter } from "../projection/walk.js";
import { own, pointerTo } from "../records.js";
import type { Fault } from "../values/faults.js";
import { INTEGER, NUMBER, parseInteger } from "../values/numerals.js";
import { hasType, partsOf } from "../values/schema-object.js";

/** The engine for most of what a page calls. The only text that it reads is a scalar, or a header's list of them. */
export function smallEngine(contract: Contract, validator?: Validator, convert?: Extras["convert"]): Engine {
  const extras = { checker: validator?.checker, convert };
  const bigint = contract.int64 === "bigint";
  const read = (text: string, schema: Schema): unknown => {
    const typed = partsOf([schema], contract.schemas).filter(({ type }) => type);
    const admits = (value: unknown): boolean => typed.length > 0 && typed.every((part) => hasType(part, value));
    if (admits([])) return text ? text.split(",").map((item) => read(item.trim(), typed[0]?.items ?? true)) : [];
    const [number, flag] = validator?.respell(text) ?? [text, text];
    if (admits(0) && INTEGER.test(number)) return parseInteger(number, bigint);
    if (admits(0.5) && NUMBER.test(number)) return Number(number);
    if (admits(true) && /^(true|false)$/.test(flag)) return flag === "true";
    return admits(null) && !admits("") && /^(null)?$/.test(text) ? null : text;
  };
  return {
    bigint,
    parseJson: parseNarrow,
    filter: (schema, rules) => walkingFilter(contract, schema, rules, extras),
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
      descriptors.map(({ name, schema, required }) => {
        const passage = new Passage(walkingFilter(contract, schema, setting, extras), setting, name);
        return (headers, issues, validate) => {
          const text = own(headers, name.toLowerCase());
          const refuse = (faults: readonly Fault[]): undefined => {
            for (const { pointer, message } of faults)
              issues.push({ in: "header", pointer: pointerTo(name) + pointer, message });
          };
          if (text === undefined) return refuse(required && validate ? [{ pointer: "", message: "is required" }] : []);
          const value = read(String(text), schema);
          return validate ? passage.accept(value, refuse) : passage.receive(value, true, refuse);
        };
      }),
  };
}
