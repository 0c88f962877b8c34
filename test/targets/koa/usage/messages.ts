import type { Readable } from "node:stream";
import type { ChatApi, ChatClient } from "./chat/index.js";
import type { ExpandedApi, ExpandedClient } from "./expanded/index.js";
import type { MessagesApi, MessagesClient } from "./messages/index.js";

export const api: MessagesApi = {
  ranges({ query }) {
    query.from satisfies bigint;
    return { status: 418, body: "tea" };
  },
  upload(request, { auth }) {
    if (auth.basic) auth.basic.password satisfies string;
    else auth.key satisfies string;
    if (request.contentType === "multipart/form-data") request.body.file satisfies File;
    else request.body satisfies Readable;
    return { status: 200, contentType: "image/png", body: new Uint8Array() };
  },
};
// @ts-expect-error: 404 has a body of its own
export const overlapping: MessagesApi["ranges"] = () => ({ status: 404, body: "text" });

declare const client: MessagesClient;
const ranged = await client.ranges();
if (ranged.status === 404) ranged.body satisfies number;
else if (ranged.status === 400) ranged.body satisfies string;
else if (ranged.status === 500) ranged.body satisfies boolean;
(await client.upload({ contentType: "application/pdf", body: "bytes" })).body satisfies Readable;
// @ts-expect-error: the body does not fit the contentType
client.upload({ contentType: "multipart/form-data", body: "bytes" });

export const chat: ChatApi = {
  async *talk({ body }) {
    for await (const { text } of body) yield { reply: text };
  },
  // @ts-expect-error: the items are strings
  watch: () => ({ status: 200, body: numbers }),
  find: ({ path }) => ({ status: 200, body: path.id }),
};
declare const numbers: AsyncIterable<number>;
declare const texts: AsyncIterable<{ text: string }>;
declare const chatting: ChatClient;
for await (const { reply } of chatting.talk({ body: texts })) reply satisfies string;
for await (const item of (await chatting.watch()).body) item satisfies string;

export const find: ExpandedApi["find"] = (id, lang, auth, { signal }) =>
  signal.aborted ? id : (lang ?? auth.http_bearer).length;
declare const expanded: ExpandedClient;
(await expanded.find(1)) satisfies number;
// @ts-expect-error: the id is a number
expanded.find("1");
