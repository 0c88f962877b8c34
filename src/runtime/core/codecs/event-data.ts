import { BodyCodec } from "../bodies/body-codec.js";
import type { Subject } from "../bodies/codecs.js";
import { parseJson, stringifyJson } from "../encoding/json.js";
import { scalarText } from "../fields/encode.js";
import { own } from "../records.js";
import type { ValueCodec } from "../schema/value-codec.js";

/** An event is filtered and validated as a whole, so the codec of its data must not do that a second time. */
const UNFILTERED: ValueCodec = {
  encode: (value) => value,
  toJson: (value) => stringifyJson(value),
  accept: (value) => value,
  decode: (value) => value,
};

/** Writes and reads the `data` of a stream's server-sent events, in the media type that the contract gives each event. */
export class EventData {
  readonly #subject: Subject;
  readonly #codecs: ReadonlyMap<string, BodyCodec>;

  constructor(subject: Subject) {
    const { content, coding } = subject;
    const entries = Object.entries(content.dataContent ?? {});
    this.#subject = subject;
    this.#codecs = new Map(entries.map(([name, data]) => [name, new BodyCodec(data, coding, UNFILTERED)]));
  }

  /** The text of the data of the event with this name. */
  write(data: unknown, event?: string): string {
    const format = this.#formatOf(event);
    if (format === "json") return stringifyJson(data, this.#subject.engine.bigint);
    const payload = data === undefined ? undefined : format?.encode(data);
    return payload && !payload.source ? String(payload.whole) : scalarText(data ?? "");
  }

  /** The data of the event with this name, parsed but not validated. */
  read(text: string, event?: string): unknown {
    const { engine, limits } = this.#subject;
    const format = this.#formatOf(event);
    if (format === "json") return parseJson(text, engine.bigint, limits);
    // The stream is UTF-8, whatever an XML declaration says.
    return format ? format.decode(new TextEncoder().encode(text), "text/plain; charset=utf-8") : text;
  }

  /** It is `undefined` for data that stays text. */
  #formatOf(event = "message"): "json" | BodyCodec | undefined {
    const { jsonData } = this.#subject.content;
    const key = own(jsonData, event) === undefined ? "*" : event;
    return jsonData?.[key] ? "json" : this.#codecs.get(key);
  }
}
