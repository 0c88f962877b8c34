import { INTEGER, parseInteger } from "./numerals.js";

/** What `JSON.rawJSON` returns: the JSON text of one scalar. */
interface RawJson {
  readonly rawJSON: string;
}

/** Whether `JSON.rawJSON` made a value. Node 20 does not have that function. */
export function isRawJson(value: unknown): value is RawJson {
  return (JSON as { isRawJSON?(value: unknown): boolean }).isRawJSON?.(value) === true;
}

/** The scalar that raw JSON stands for, with a large integer as a bigint. Any other value is returned as it is. */
export function fromRawJson(value: unknown): unknown {
  if (!isRawJson(value)) return value;
  return INTEGER.test(value.rawJSON) ? parseInteger(value.rawJSON, true) : JSON.parse(value.rawJSON);
}
