import { decode, ExtData, encode } from "@msgpack/msgpack";
import type { Codec, Subject } from "../bodies/codecs.js";
import { parseInteger } from "../encoding/numerals.js";
import { fromRawJson } from "../encoding/raw-json.js";
import { invalidBody } from "../http-error.js";
import { tooDeep } from "../limits.js";
import { definedEntries, isRecord } from "../records.js";

export const msgpack: Codec = {
  encode: (body, contentType, { values }) => ({ contentType, whole: encodeMsgpack(values.encode(body)) }),
  decode(bytes, _, subject, validate) {
    const value = decodeMsgpack(bytes, subject);
    return validate ? subject.values.accept(value) : subject.values.decode(value, true);
  },
};

/** For the type bytes from 0xc4 to 0xdf: bytes of length, bytes that always follow, and what the length counts. */
const HEADERS =
  "1,0,b 2,0,b 4,0,b 1,1,b 2,1,b 4,1,b 0,4 0,8 0,1 0,2 0,4 0,8 0,1 0,2 0,4 0,8 0,2 0,3 0,5 0,9 0,17 1,0,s 2,0,s 4,0,s 2,0,a 4,0,a 2,0,m 4,0,m"
    .split(" ")
    .map((entry) => entry.split(","));

/**
 * The decoder allocates what a header claims and replaces invalid UTF-8, so the framing is checked first.
 * Returns the offset after the value.
 */
function skipValue(bytes: Uint8Array, start: number, depth: number, subject: Subject): number {
  const { limits, utf8 } = subject;
  const type = readUnsigned(bytes, start, 1);
  const [width = "0", fixed = "0", counted] = HEADERS[type - 0xc4] ?? [];
  const short = type >= 0x80 && type < 0xc0 ? (type < 0x90 ? "m" : type < 0xa0 ? "a" : "s") : undefined;
  const length = short
    ? type & (short === "s" ? 0x1f : 0x0f)
    : counted
      ? readUnsigned(bytes, start + 1, Number(width))
      : 0;
  const unit = short ?? counted;
  let offset = start + 1 + Number(width) + Number(fixed);
  if (unit === "s" && utf8(bytes.subarray(offset, offset + length)) === undefined)
    throw invalidBody("is not valid UTF-8");
  if (unit !== "a" && unit !== "m") return offset + length;
  if (depth >= limits.depth) throw tooDeep(limits);
  for (let left = unit === "m" ? 2 * length : length; left > 0; left--)
    offset = skipValue(bytes, offset, depth + 1, subject);
  return offset;
}

function readUnsigned(bytes: Uint8Array, start: number, width: number): number {
  if (start + width > bytes.length) throw invalidBody("is not valid msgpack");
  let value = 0;
  for (let index = start; index < start + width; index++) value = value * 256 + (bytes[index] ?? 0);
  return value;
}

function mapLeaves(given: unknown, change: (leaf: unknown) => unknown): unknown {
  const value = fromRawJson(given);
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  if (!isRecord(value) || value instanceof Uint8Array || value instanceof Date || value instanceof ExtData)
    return change(value);
  return Object.fromEntries(definedEntries(value).map(([key, child]) => [key, mapLeaves(child, change)]));
}

/** Gives the value that JSON would: bytes as numbers, and a timestamp as text. */
function decodeMsgpack(bytes: Uint8Array, subject: Subject): unknown {
  try {
    skipValue(bytes, 0, 0, subject);
    return mapLeaves(decode(bytes, { useBigInt64: true }), (leaf) => {
      if (leaf instanceof ExtData) throw invalidBody("has a msgpack extension type");
      if (typeof leaf === "bigint") return parseInteger(String(leaf), subject.engine.bigint);
      return leaf instanceof Uint8Array ? [...leaf] : leaf instanceof Date ? leaf.toISOString() : leaf;
    });
  } catch (error) {
    throw (error as Error).name === "HttpError" ? error : invalidBody("is not valid msgpack");
  }
}

function encodeMsgpack(value: unknown): Uint8Array {
  // With bigints switched on, the encoder writes any number beyond 32 bits as a float.
  const needs64 = (leaf: unknown): leaf is number =>
    Number.isSafeInteger(leaf) && ((leaf as number) >= 2 ** 32 || (leaf as number) < -(2 ** 31));
  const exact = mapLeaves(value, (leaf) => (needs64(leaf) ? BigInt(leaf) : leaf));
  return encode(exact, { useBigInt64: true, maxDepth: 1000 });
}
