import type { Readable } from "node:stream";
import type { Limits } from "../core/limits.js";
import { JSON_LINES, splitRecords } from "../core/streams/records.js";
import { decodeUtf8 } from "../node/bytes.js";

/** `itemBytes` is the size of one message. */
export type MessageLimits = Partial<Pick<Limits, "itemBytes" | "depth">>;

/** The lines of a stream that are not blank; `undefined` for one that is not UTF-8. The stream is left open. */
export async function* readLines(stream: Readable, limits: Limits): AsyncGenerator<string | undefined> {
  for await (const lines of splitRecords(stream.iterator({ destroyOnReturn: false }), JSON_LINES, limits)) {
    for (const bytes of lines) {
      const line = decodeUtf8(bytes)?.trimEnd();
      if (line !== "") yield line;
    }
  }
}
