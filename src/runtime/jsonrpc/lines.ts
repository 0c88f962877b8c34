import { isUtf8 } from "node:buffer";
import type { Readable } from "node:stream";
import type { Limits } from "../limits.js";
import { JSON_LINES, splitRecords } from "../streams/records.js";

/** `itemBytes` is the size of one message. */
export type MessageLimits = Partial<Pick<Limits, "itemBytes" | "depth">>;

/** The lines of a stream that are not blank; `undefined` for one that is not UTF-8. The stream is left open. */
export async function* readLines(stream: Readable, limits: Limits): AsyncGenerator<string | undefined> {
  for await (const lines of splitRecords(stream.iterator({ destroyOnReturn: false }), JSON_LINES, limits)) {
    for (const bytes of lines) {
      const line = isUtf8(bytes) ? bytes.toString().trimEnd() : undefined;
      if (line !== "") yield line;
    }
  }
}
