import { INTEGER, NUMBER, parseInteger } from "../encoding/numerals.js";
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
  const mayBeText = node.is("string");
  if (!node.kinds || (mayBeText && node.kinds.length === 1)) return text;
  const value = parseScalar(text, text, node);
  if (value !== undefined) return mayBeText && !node.check(value) ? text : value;
  const respelled =
    lenient && !(mayBeText && node.check(text))
      ? parseScalar(respellNumber(text), respellBoolean(text), node)
      : undefined;
  if (respelled !== undefined || mayBeText) return respelled ?? text;
  return node.is("null") && (text === "" || (text === "null" && readsNull && !node.is("array"))) ? null : text;
}

function parseScalar(number: string, flag: string, node: SchemaNode): number | bigint | boolean | undefined {
  if (node.is("integer") && INTEGER.test(number)) return parseInteger(number, node.engine.bigint);
  if (node.is("number") && NUMBER.test(number)) return Number(number);
  return node.is("boolean") && (flag === "true" || flag === "false") ? flag === "true" : undefined;
}

/** Whether text can only mean one scalar under a schema: there is no list, object or union to consider. */
export function isScalar(node: SchemaNode): boolean {
  return !node.is("array") && !node.is("object") && node.unions.length === 0;
}
