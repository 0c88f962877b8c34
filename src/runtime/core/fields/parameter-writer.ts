import type { ParameterDescriptor } from "../descriptors.js";
import { Passage } from "../projection/passage.js";
import { DEFAULT_STYLES, type Escape, type Styles } from "./encode.js";
import type { Setting } from "./engine.js";
import { GROUPS } from "./groups.js";
import { type Layout, toLayout } from "./layout.js";

/** Writes one parameter of a request, or one header or cookie of a response. */
export class ParameterWriter {
  readonly descriptor: ParameterDescriptor;
  readonly group: (typeof GROUPS)[keyof typeof GROUPS];
  readonly styles: Styles;
  readonly #layout: Layout;
  readonly #setting: Setting;
  readonly #passage: Passage;

  constructor(descriptor: ParameterDescriptor, setting: Setting) {
    const { name, schema } = descriptor;
    this.descriptor = descriptor;
    this.group = GROUPS[descriptor.in];
    this.styles = setting.codecs.styles ?? DEFAULT_STYLES;
    this.#layout = toLayout(name, descriptor.in, descriptor);
    this.#setting = setting;
    this.#passage = new Passage(setting.engine.filter(schema, setting), setting, name);
  }

  isSentBlank(value: unknown): boolean {
    return this.styles.isSentBlank?.(value, this.descriptor, this.#setting) === true;
  }

  /** The text for a path, with `protect` applied to what the user gave. */
  toPath(value: unknown, protect: Escape): string {
    return this.styles.standalone(this.#passage.send(value), this.#layout, protect);
  }

  toHeader(given: unknown): string | string[] {
    const { name, repeated } = this.descriptor;
    const value = this.#passage.send(given);
    const write = (part: unknown): string => this.styles.standalone(part, this.#layout);
    const perLine = Array.isArray(value) && (repeated || name.toLowerCase() === "set-cookie");
    return perLine ? value.map((item) => write(repeated ? [item] : item)) : write(value);
  }

  /** `name=value` texts for a query or a cookie header. */
  toPairs(given: unknown): string[] {
    const value = this.#passage.send(given);
    return this.styles.pairs(this.isSentBlank(value) ? "" : value, this.#layout);
  }
}
