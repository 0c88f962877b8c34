import { decodeText } from "../bodies/charset.js";
import { parseJson, stringifyJson } from "../bodies/json.js";
import type { ContentDescriptor } from "../descriptors.js";
import { HttpError, invalid, invalidBody, isRemote, remoteError, type ValidationIssue } from "../http-error.js";
import type { Limits } from "../limits.js";
import { own } from "../records.js";
import { received } from "../schema/conform.js";
import type { Shape } from "../schema/shape.js";
import { JSON_LINES, jsonSequence, RECORD_SEPARATOR, splitRecords } from "./records.js";
import { type RawEvent, readEvents, writeEvent } from "./sse.js";

export const COMPLETE_EVENT = writeEvent({ event: "complete" });

export function errorEvent(json: string): string {
  return writeEvent({ event: "error", data: json });
}

/** A received value, checked and given its generated type. */
export function accept(value: unknown, shape: Shape): unknown {
  const faults = shape.faults(value);
  if (faults) throw invalid(faults.map((fault) => ({ in: "body", ...fault })));
  return received(value, shape);
}

/** Says in which item a fault is: counted from 1 in the message, and from 0 in pointers, as in an array. */
export function atItem(error: unknown, index: number): unknown {
  if (!(error instanceof HttpError) || isRemote(error) || error.status >= 500) return error;
  const issues = error.details as ValidationIssue[] | undefined;
  const details = issues?.map((issue) => ({ ...issue, pointer: `/${index}${issue.pointer}` }));
  return new HttpError(error.status, `item ${index + 1}: ${error.message}`, details);
}

function hasJsonData({ jsonData }: ContentDescriptor, event = "message"): boolean {
  return own(jsonData, event) ?? jsonData?.["*"] ?? false;
}

/** The validated items of an NDJSON, json-seq or SSE body. */
export async function* readItems(
  chunks: AsyncIterable<Buffer>,
  content: ContentDescriptor,
  shape: Shape,
  limits: Limits,
): AsyncGenerator<unknown> {
  const parse = (text: string): unknown => parseJson(text, shape.set.bigint, limits);
  let index = 0;
  try {
    if (content.codec === "ndjson" || content.codec === "json-seq") {
      const isSequence = content.codec === "json-seq";
      for await (const records of splitRecords(chunks, isSequence ? jsonSequence() : JSON_LINES, limits)) {
        for (const record of records) {
          const text = decodeText(isSequence && record.at(-1) === RECORD_SEPARATOR ? record.subarray(0, -1) : record);
          if (text.trim() === "") continue;
          // RFC 7464: only the white space after a number shows that all its digits have come.
          if (isSequence && /\d/.test(text.slice(-1))) throw invalidBody("is cut short");
          yield accept(parse(text), shape);
          index++;
        }
      }
      return;
    }
    for await (const event of readEvents(chunks, limits)) {
      if (content.codec === "events")
        yield accept(hasJsonData(content, event.event) ? { ...event, data: parse(event.data) } : event, shape);
      else if (event.event === "complete") return;
      else if (event.event === "error") throw streamedError(event.data);
      else if (event.event === "next") yield accept(parse(event.data), shape);
      else continue;
      index++;
    }
    if (content.codec === "sse") throw invalidBody("ends without a `complete` event");
  } catch (error) {
    throw atItem(error, index);
  }
}

/** The error that the other side sent inside a stream. */
export function streamedError(text: string): HttpError {
  let body: { code?: unknown } | null;
  try {
    body = JSON.parse(text);
  } catch {
    body = null;
  }
  return remoteError(typeof body?.code === "number" ? body.code : 500, body);
}

/** One item as it goes on the wire. */
export function frameItem(item: unknown, content: ContentDescriptor, wide: boolean): string {
  if (content.codec === "events") {
    const event = item as Omit<RawEvent, "data"> & { data?: unknown };
    return writeEvent({
      ...event,
      data: hasJsonData(content, event.event) ? stringifyJson(event.data, wide) : String(event.data ?? ""),
    });
  }
  const json = stringifyJson(item, wide);
  if (content.codec === "websocket") return json;
  if (content.codec === "sse") return `event: next\ndata: ${json}\n\n`;
  return content.codec === "json-seq" ? `\x1e${json}\n` : `${json}\n`;
}
