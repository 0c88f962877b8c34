import { stringifyJson } from "../encoding/json.js";
import { fromRawJson } from "../encoding/raw-json.js";
import { invalid } from "../http-error.js";
import { decoderOf } from "./decoder.js";
import { encoderOf } from "./encoder.js";
import { InvalidValue, type SchemaError, TOO_COMPLEX } from "./errors.js";
import type { SchemaNode } from "./node.js";

/** What applies to all values of an operation's request, or of its response. */
export interface ValueRules {
  /** Undeclared properties are left out. */
  drops?: boolean | undefined;
  /** What is sent is validated. */
  checks?: boolean | undefined;
  /** What an encoding error calls the message, as in `the response of getPet`. */
  subject: string;
  /** Called with each received value before it is decoded. */
  beforeDecode?: ((value: unknown, node: SchemaNode) => void) | undefined;
}

/** Throws for the errors of a received value, or returns what to use in its place. */
type OnErrors = (errors: readonly SchemaError[]) => unknown;

/** Sends and receives the values of one schema, in a body, a stream, a parameter or JSON-RPC. */
export interface ValueCodec {
  /** Returns plain data with only what may be sent, validated if the rules say so. */
  encode(value: unknown): unknown;
  /** The same, as JSON text. */
  toJson(value: unknown): string;
  /** Validates a received value, and returns it with its generated type. */
  accept(value: unknown, onErrors?: OnErrors): unknown;
  /** The same without validation. `mayBeInexact` says that the value's text had integers too long for a number. */
  decode(value: unknown, mayBeInexact?: boolean, onErrors?: OnErrors): unknown;
}

const rejectBody: OnErrors = (errors) => {
  throw invalid(errors.map(({ pointer, message }) => ({ in: "body", pointer, message })));
};

/** `place` is what an encoding error calls the value, such as `body` or a parameter's name. */
export function valueCodec(node: SchemaNode, rules: ValueRules, place: string): ValueCodec {
  const { drops = false, checks = false, subject, beforeDecode } = rules;
  const { bigint } = node.engine;
  type Converter = (value: unknown) => unknown;
  const encoders: Converter[] = [];
  const decoders: Converter[] = [];

  function encode(value: unknown, asJson: boolean): unknown {
    try {
      const index = Number(asJson);
      encoders[index] ??= encoderOf(node, { drops, checks, copies: !asJson });
      const plain = encoders[index](value);
      const error = checks && !node.check(plain) && node.errors(asParsed(plain, bigint))?.[0];
      if (error) throw Object.assign(new InvalidValue(), error);
      return asJson ? stringifyJson(plain, bigint) : plain;
    } catch (error) {
      // A cycle through thousands of objects overflows the stack before it comes back to its start.
      if (error instanceof RangeError && /call stack/.test(error.message))
        throw contractViolation(subject, `${place} is circular or too deeply nested`);
      if (!(error instanceof InvalidValue)) throw error;
      throw contractViolation(subject, [place, error.pointer, error.message].filter(Boolean).join(" "));
    }
  }

  function decode(value: unknown, mayBeInexact = false, onErrors = rejectBody): unknown {
    const index = Number(mayBeInexact);
    decoders[index] ??= decoderOf(node, drops, mayBeInexact);
    beforeDecode?.(value, node);
    try {
      return decoders[index](value);
    } catch (error) {
      if (error instanceof RangeError) return onErrors([TOO_COMPLEX]);
      if (!(error instanceof InvalidValue)) throw error;
      return onErrors([{ pointer: error.pointer, message: error.message }]);
    }
  }

  return {
    encode: (value) => encode(value, false),
    toJson: (value) => encode(value, true) as string,
    accept(value, onErrors = rejectBody) {
      const errors = node.errors(value);
      return errors ? onErrors(errors) : decode(value, false, onErrors);
    },
    decode,
  };
}

/** The error for a value that the program tried to send. */
export function contractViolation(subject: string, problem: string): TypeError {
  return new TypeError(`${subject} does not fit the contract: ${problem}`);
}

/** A value as its receiver will parse it: raw JSON as a scalar, and a bigint as a number if the contract has no bigints. */
function asParsed(given: unknown, bigint: boolean): unknown {
  const value = fromRawJson(given);
  if (typeof value === "bigint" && !bigint) return Number(value);
  if (Array.isArray(value)) return value.map((item) => asParsed(item, bigint));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value as object).map(([name, member]) => [name, asParsed(member, bigint)]));
}
