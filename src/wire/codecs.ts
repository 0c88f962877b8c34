import type { Contract } from "../runtime/core/descriptors.js";

/** The codecs that the runtime has to be given, by the codec of a body. JSON, text, forms and bytes are built in. */
const NEEDED = {
  xml: "xml",
  msgpack: "msgpack",
  multipart: "multipart",
  ndjson: "streams",
  "json-seq": "streams",
  sse: "streams",
  events: "streams",
  websocket: "websocket",
} as const;

export type CodecName = (typeof NEEDED)[keyof typeof NEEDED];

/** In alphabetical order. */
export function codecsOf(operations: readonly Contract["operations"][]): CodecName[] {
  const messages = operations
    .flatMap(Object.values<Contract["operations"][string]>)
    .flatMap(({ body, responses }) => [body, ...Object.values(responses)]);
  const used = new Set<string>(messages.flatMap((message) => message?.content?.map(({ codec }) => codec) ?? []));
  return [...new Set(Object.entries(NEEDED).flatMap(([codec, name]) => (used.has(codec) ? name : [])))].sort();
}
