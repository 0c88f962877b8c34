import type { ParameterDescriptor } from "../descriptors.js";
import { stringifyJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import { Passage } from "../projection/passage.js";
import {
  type Escape,
  encodePairs,
  encodeStandalone,
  escapeAllowingReserved,
  escapeComponent,
  scalarText,
} from "./encode.js";
import type { Setting } from "./engine.js";
import { isForm, type Layout, toLayout } from "./field.js";
import { encodeForm } from "./form.js";
import { GROUPS } from "./groups.js";
import { verbatim } from "./pairs.js";

/** Writes one parameter of a request, or one header or cookie of a response. */
export class ParameterWriter {
  readonly descriptor: ParameterDescriptor;
  readonly group: (typeof GROUPS)[keyof typeof GROUPS];
  readonly #layout: Layout;
  readonly #setting: Setting;
  readonly #passage: Passage;

  constructor(descriptor: ParameterDescriptor, setting: Setting) {
    const { name, schema } = descriptor;
    this.descriptor = descriptor;
    this.group = GROUPS[descriptor.in];
    this.#layout = toLayout(name, descriptor.in, descriptor);
    this.#setting = setting;
    this.#passage = new Passage(setting.engine.filter(schema, setting), setting, name);
  }

  /** Whether `null` or an empty list is sent as an empty value, because nothing at all would arrive as the default. */
  isSentBlank(value: unknown): boolean {
    const { default: fallback, mediaType, schema } = this.descriptor;
    const { engine, limits } = this.#setting;
    if (fallback === undefined || mediaType !== undefined) return false;
    const isLike = (it: unknown): boolean => (value === null ? it === null : Array.isArray(it) && it.length === 0);
    return isLike(value) && !isLike(fallback) && isLike(engine.fromText("", schema, "parameter", limits));
  }

  /** The text for a path, with `protect` applied to what the user gave. */
  toPath(value: unknown, protect: Escape): string {
    return encodeStandalone(this.#asDocument(this.#passage.send(value)), this.#layout, protect);
  }

  toHeader(given: unknown): string | string[] {
    const { name, repeated } = this.descriptor;
    const value = this.#passage.send(given);
    const perLine = Array.isArray(value) && (repeated || name.toLowerCase() === "set-cookie");
    if (!perLine) return encodeStandalone(this.#asDocument(value), this.#layout);
    return value.map((item) => encodeStandalone(repeated ? [item] : item, this.#layout));
  }

  /** `name=value` texts for a query or a cookie header. */
  toPairs(given: unknown): string[] {
    const layout = this.#layout;
    const location = this.descriptor.in;
    const sent = this.#passage.send(given);
    const value = this.isSentBlank(sent) ? "" : this.#asDocument(sent);
    if (location === "querystring") return [isForm(layout) ? String(value) : escapeComponent(scalarText(value))];
    const isRaw = layout.style === "cookie";
    const protect = isRaw
      ? verbatim
      : layout.allowReserved && location === "query"
        ? escapeAllowingReserved
        : escapeComponent;
    const pairs = encodePairs(value, layout, protect, isRaw).map((pair) => pair.join("="));
    if (isRaw && pairs.some((pair) => pair.includes(";")))
      throw new TypeError(`the cookie "${layout.name}" cannot have ";" in it`);
    return pairs;
  }

  /** The text of a parameter that has a media type. Any other value is for its style to write. */
  #asDocument(value: unknown): unknown {
    const { mediaType } = this.descriptor;
    if (mediaType === undefined) return value;
    if (isForm(this.#layout)) return encodeForm(value);
    if (!isJsonType(mediaType)) return scalarText(value);
    const json = stringifyJson(value);
    // A header is Latin-1 on the wire, and JSON can say anything in ASCII.
    const ascii = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return this.group === "headers" ? json.replace(/[\x7f-\uffff]/g, ascii) : json;
  }
}
