import { INTEGER, NUMBER, parseInteger } from "../encoding/numerals.js";
import { kindsOf } from "./kinds.js";
import type { SchemaNode } from "./node.js";
import { respellBoolean, respellNumber } from "./spellings.js";

/**
 * Converts text to the scalar that it means under a schema. Text that does not convert is returned unchanged, for validation
 * to reject. `readsNull` says whether the word `null` can mean null, as it can in a parameter or a form.
 */
export function scalarFromText(
  text: string,
  node: SchemaNode,
  readsNull: boolean,
  lenient = node.engine.lenient,
): unknown {
  const kinds = kindsOf(node);
  const mayBeText = kinds?.includes("string");
  if (!kinds || (mayBeText && kinds.length === 1)) return text;
  const { bigint } = node.engine;
  const value = parseScalar(text, text, kinds, bigint);
  if (value !== undefined) return mayBeText && !node.check(value) ? text : value;
  const respelled =
    lenient && !(mayBeText && node.check(text))
      ? parseScalar(respellNumber(text), respellBoolean(text), kinds, bigint)
      : undefined;
  if (respelled !== undefined || mayBeText) return respelled ?? text;
  return kinds.includes("null") && (text === "" || (text === "null" && readsNull && !kinds.includes("array")))
    ? null
    : text;
}

function parseScalar(number: string, flag: string, kinds: readonly string[], bigint: boolean): unknown {
  if (kinds.includes("integer") && INTEGER.test(number)) return parseInteger(number, bigint);
  if (kinds.includes("number") && NUMBER.test(number)) return Number(number);
  return kinds.includes("boolean") && (flag === "true" || flag === "false") ? flag === "true" : undefined;
}

/** Whether text can only mean one scalar under a schema: there is no list, object or union to consider. */
export function isScalar(node: SchemaNode): boolean {
  return node.unions.length === 0 && !kindsOf(node)?.some((kind) => kind === "array" || kind === "object");
}
