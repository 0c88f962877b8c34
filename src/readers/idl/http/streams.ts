import type { Content, Type } from "../../../hir/model.js";
import { isStream } from "../../../hir/operations.js";
import { ANY } from "../../../hir/type-table.js";
import { STREAM_KINDS } from "../../../vocabulary/idl-annotations.js";
import { STREAM_CONTENTS, type StreamKind } from "../../../vocabulary/idl-http.js";
import { isOctets } from "../../../vocabulary/idl-types.js";
import type { Token } from "../syntax/token.js";
import type { Use } from "../types/annotation-use.js";
import type { Annotations } from "../types/annotations.js";
import type { Context } from "../types/context.js";
import { readContents } from "./contents.js";

export interface Stream {
  kind: StreamKind;
  codec?: "ndjson" | "sse";
  at: Token;
}

export function readStream(annotations: Annotations, { reporter }: Context): Stream | undefined {
  const [use, second] = annotations.takeAll(...STREAM_KINDS);
  if (use && second) {
    const details = {
      help: "keep one; @bidi_stream streams both ways",
      related: { message: `@${use.name} is given here`, at: use.at },
    };
    reporter.error(
      "stream-conflict",
      `the method has two stream kinds, @${use.name} and @${second.name}`,
      second.at,
      details,
    );
  }
  const named = annotations.take("stream_codec");
  let codec = named?.text(named.need());
  if (codec !== undefined && codec !== "ndjson" && codec !== "sse")
    codec = named?.fail(
      `\`${codec}\` is not a stream codec`,
      'use "ndjson" or "sse"',
      named.get()?.at,
      "unknown-codec",
    );
  else if (codec === "sse" && use?.name !== "server_stream")
    codec = named?.fail(
      "SSE is only for a server stream",
      "add @server_stream, or use another codec",
      named.get()?.at,
      "misplaced-codec",
    );
  else if (named && !use)
    named.fail("@stream_codec needs a stream", "add @server_stream or @client_stream", named.at, "misplaced-codec");
  return use && { kind: use.name as StreamKind, codec: codec as Stream["codec"], at: use.at };
}

/** The item of a stream that is declared as `type`: a sequence stands for its items, but octets come in chunks. */
export function itemOf(type: Type, { at }: Stream, { declarations }: Context): Type {
  const resolved = declarations.resolve(type, at);
  return resolved.kind === "array" && !isOctets(resolved) ? (resolved.items ?? ANY) : type;
}

/** One direction of a stream. `whole` says that the item is the declared type itself; `uses` are the method's own media types. */
export function streamContents(
  stream: Stream,
  item: Type,
  whole: boolean,
  uses: readonly Use[] | undefined,
  context: Context,
): Content[] {
  const isRaw = whole && !stream.codec && isOctets(context.declarations.resolve(item, stream.at));
  const fallback = context.isXidlc && stream.kind === "server_stream" ? "sse" : isRaw ? "raw" : "ndjson";
  const standard = stream.kind === "bidi_stream" ? "websocket" : (stream.codec ?? fallback);
  const stated = uses ? readContents(uses, item, context) : [];
  const [first] = stated;
  if (!first || standard === "websocket")
    return [
      standard === "raw" ? { ...STREAM_CONTENTS.raw } : { ...STREAM_CONTENTS[standard], type: first?.type ?? item },
    ];
  return stated.map((content) => {
    const fits =
      content.codec === "events"
        ? stream.kind === "server_stream"
        : isStream(content) || (isRaw && content.codec === "binary");
    if (!fits)
      uses?.[0]?.fail(
        `this stream cannot be sent as ${content.mediaType}`,
        "remove the media type, or name one of a stream",
        undefined,
        "misplaced-codec",
      );
    return content.codec === "events" ? { ...content, codec: "sse" } : content;
  });
}
