import { exceeded, type Limits } from "../limits.js";

export const NEWLINE = 0x0a;
export const RECORD_SEPARATOR = 0x1e;

/** In json-seq a separator starts a record, so a live item would wait for the next one. This ends it once it is whole. */
export async function* closeRecords(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let depth = 0;
  let inString = false;
  let escaped = false;
  for await (const chunk of chunks) {
    for (const byte of chunk) {
      if (byte === RECORD_SEPARATOR) [depth, inString, escaped] = [0, false, false];
      else if (escaped) escaped = false;
      else if (byte === 0x22) inString = !inString;
      else if (inString) escaped = byte === 0x5c;
      else if (byte === 0x7b || byte === 0x5b) depth++;
      else if (byte === 0x7d || byte === 0x5d) depth--;
    }
    yield chunk;
    if (depth === 0 && !inString && chunk.at(-1) === NEWLINE) yield Buffer.of(RECORD_SEPARATOR);
  }
}

/** Splits bytes at a separator. UTF-8 never has an ASCII byte inside a character, so decoding can wait. */
export async function* splitRecords(
  chunks: AsyncIterable<Buffer>,
  separator: number,
  limits: Limits,
): AsyncGenerator<Buffer[]> {
  let held: Buffer[] = [];
  let size = 0;
  // The slack is for the line ending, which is no part of the item.
  const most = limits.itemBytes + 2;
  for await (const chunk of chunks) {
    const records: Buffer[] = [];
    let start = 0;
    for (
      let end = chunk.indexOf(separator);
      end >= 0 && size + end - start <= most;
      end = chunk.indexOf(separator, start)
    ) {
      const tail = chunk.subarray(start, end);
      records.push(size === 0 ? tail : Buffer.concat([...held, tail]));
      held = [];
      size = 0;
      start = end + 1;
    }
    held.push(chunk.subarray(start));
    size += chunk.length - start;
    yield records;
    if (size > most) throw exceeded("itemBytes", limits);
  }
  if (size > 0) yield [Buffer.concat(held)];
}
