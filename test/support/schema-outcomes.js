import { valueCodec } from "../../dist/runtime/core/schema/value-codec.js";
import { RandomSchemas } from "./random-schemas.js";

/** JSON in which a `Date` and a bigint can be told from text. */
function show(value) {
  return JSON.stringify(value, function (key, part) {
    return this[key] instanceof Date ? `Date ${part}` : typeof part === "bigint" ? `bigint ${part}` : part;
  });
}

function attempt(work) {
  try {
    return show(work());
  } catch (error) {
    return `! ${error.message}`;
  }
}

/**
 * All that an engine makes of the random values of one seed, as short texts. `codecFor(contract, schema, rules)` gives an
 * object with `errors`, `encode` and `decode`. A result that equals its input is written as "=".
 */
export function outcomesOf(seed, codecFor, count = 4) {
  const random = new RandomSchemas(seed);
  const contract = { schemas: random.schemas, dates: "date", ...(seed % 3 === 0 && { int64: "bigint" }) };
  const [keeping, dropping, checking] = [{}, { drops: true }, { checks: true }].map((rules) =>
    codecFor(contract, random.root, { subject: "it", ...rules }),
  );
  return Array.from({ length: count }, () => {
    const value = random.value();
    const input = show(value);
    const results = [
      ...[keeping, dropping, checking].map((codec) => attempt(() => codec.encode(value))),
      ...[keeping, dropping].map((codec) => attempt(() => codec.decode(value, true))),
    ];
    const errors = (keeping.errors(value) ?? []).map(({ pointer, message }) => `${pointer} ${message}`);
    return {
      input,
      errors,
      results: results.map((it) => (it === input ? "=" : it.replace("it does not fit the contract: ", ""))),
    };
  });
}

/** The `codecFor` of `outcomesOf`, for the engine that `engineOf` gives for a contract. */
export const codecsOn = (engineOf) => (contract, schema, rules) => {
  const node = engineOf(contract, schema).node(schema);
  return { ...valueCodec(node, rules, "body"), errors: (value) => node.errors(value) };
};
