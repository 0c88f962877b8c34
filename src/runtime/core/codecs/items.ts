import type { Codec, Ends, Subject } from "../bodies/codecs.js";
import { decodeText } from "../encoding/charset.js";
import { parseJson } from "../encoding/json.js";
import { invalidBody } from "../http-error.js";
import { closing } from "../streams/closing.js";
import { atItem, streamedError } from "../streams/item-errors.js";
import { JSON_LINES, jsonSequence, RECORD_SEPARATOR, splitRecords } from "../streams/records.js";
import { isIterable } from "../streams/sources.js";
import { EventData } from "./event-data.js";
import { type RawEvent, readEvents, writeEvent } from "./sse.js";

/** NDJSON, json-seq and server-sent events. */
export const streams: Codec = {
  encode(source, contentType, subject) {
    if (!isIterable(source)) throw new TypeError("the body of a stream must be an async iterable");
    return {
      contentType,
      source,
      frame: itemWriter(subject),
      ...(subject.content.codec === "sse" && ENDS),
    };
  },
  open({ chunks, caller }, subject) {
    const items = readItems(chunks, subject);
    return caller ? closing(items, caller.close, caller.translate) : items;
  },
};

const ENDS: Ends = { trailer: "event: complete\ndata: \n\n", failure: (data) => writeEvent({ event: "error", data }) };

/** The validated items of an NDJSON, json-seq or SSE body. */
async function* readItems(chunks: AsyncIterable<Uint8Array>, subject: Subject): AsyncGenerator<unknown> {
  const { content, engine, values, limits, utf8 } = subject;
  const parse = (text: string): unknown => parseJson(text, engine.bigint, limits);
  let index = 0;
  try {
    if (content.codec === "ndjson" || content.codec === "json-seq") {
      const isSequence = content.codec === "json-seq";
      for await (const records of splitRecords(chunks, isSequence ? jsonSequence() : JSON_LINES, limits)) {
        for (const record of records) {
          const bytes = isSequence && record.at(-1) === RECORD_SEPARATOR ? record.subarray(0, -1) : record;
          const text = decodeText(bytes, "", undefined, utf8);
          if (text.trim() === "") continue;
          // RFC 7464: only the white space after a number shows that all its digits have come.
          if (isSequence && /\d/.test(text.slice(-1))) throw invalidBody("is cut short");
          yield values.accept(parse(text));
          index++;
        }
      }
      return;
    }
    const eventData = new EventData(subject);
    for await (const event of readEvents(chunks, limits, utf8)) {
      if (content.codec === "events") yield values.accept({ ...event, data: eventData.read(event.data, event.event) });
      else if (event.event === "complete") return;
      else if (event.event === "error") throw streamedError(event.data);
      else if (event.event === "next") yield values.accept(parse(event.data));
      else continue;
      index++;
    }
    if (content.codec === "sse") throw invalidBody("ends without a `complete` event");
  } catch (error) {
    throw atItem(error, index);
  }
}

/** Returns the function that writes one item of a stream as it goes on the wire. */
function itemWriter(subject: Subject): (item: unknown) => string {
  const { content, values } = subject;
  if (content.codec === "sse") return (item) => `event: next\ndata: ${values.toJson(item)}\n\n`;
  if (content.codec === "json-seq") return (item) => `\x1e${values.toJson(item)}\n`;
  if (content.codec !== "events") return (item) => `${values.toJson(item)}\n`;
  const eventData = new EventData(subject);
  return (item) => {
    const event = values.encode(item) as Omit<RawEvent, "data"> & { data?: unknown };
    return writeEvent({ ...event, data: eventData.write(event.data, event.event) });
  };
}
