import type { Codecs, Payload } from "../core/bodies/codecs.js";
import type { Conversation, Incoming } from "../core/call/transport.js";
import type { SchemaModules } from "../core/schema/module.js";
import type { FetchOptions } from "./options.js";

/** What generated code names, so that a bundle has only what its operations need. */
export interface FetchCodecs extends Codecs {
  /** The optional parts of the schema engine. */
  readonly modules?: SchemaModules;
  readonly webStreams?: WebStreams;
  readonly websocket?: Conversation<FetchOptions>;
}

/** For bodies that are sent, or handed to the caller, as a `ReadableStream`. */
export interface WebStreams {
  /** Calls `send` with what a request needs to carry a source. `finish` lets go of the source. */
  upload(
    payload: Payload,
    signal: AbortSignal | undefined,
    send: (init: RequestInit) => Promise<Response>,
  ): Promise<{ response: Response; finish(): void }>;
  download: Incoming["toStream"];
}
