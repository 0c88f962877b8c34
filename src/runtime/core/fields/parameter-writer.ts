import type { ParameterDescriptor } from "../descriptors.js";
import { type ValueCodec, valueCodec } from "../schema/value-codec.js";
import type { FieldCoding } from "./coding.js";
import { DEFAULT_STYLES, type Escape, type Styles } from "./encode.js";
import { GROUPS } from "./groups.js";
import { type Layout, toLayout } from "./layout.js";

/** Writes one parameter of a request, or one header or cookie of a response. */
export class ParameterWriter {
  readonly descriptor: ParameterDescriptor;
  readonly group: (typeof GROUPS)[keyof typeof GROUPS];
  readonly styles: Styles;
  readonly #layout: Layout;
  readonly #coding: FieldCoding;
  readonly #values: ValueCodec;

  constructor(descriptor: ParameterDescriptor, coding: FieldCoding) {
    const { name, schema } = descriptor;
    this.descriptor = descriptor;
    this.group = GROUPS[descriptor.in];
    this.styles = coding.codecs.styles ?? DEFAULT_STYLES;
    this.#layout = toLayout(name, descriptor.in, descriptor);
    this.#coding = coding;
    this.#values = valueCodec(coding.engine.node(schema), coding, name);
  }

  isSentBlank(value: unknown): boolean {
    return this.styles.isSentBlank?.(value, this.descriptor, this.#coding) === true;
  }

  /** The text for a path, with `protect` applied to what the user gave. */
  toPath(value: unknown, protect: Escape): string {
    return this.styles.standalone(this.#values.encode(value), this.#layout, protect);
  }

  toHeader(given: unknown): string | string[] {
    const { name, repeated } = this.descriptor;
    const value = this.#values.encode(given);
    const write = (part: unknown): string => this.styles.standalone(part, this.#layout);
    const perLine = Array.isArray(value) && (repeated || name.toLowerCase() === "set-cookie");
    return perLine ? value.map((item) => write(repeated ? [item] : item)) : write(value);
  }

  /** `name=value` texts for a query or a cookie header. */
  toPairs(given: unknown): string[] {
    const value = this.#values.encode(given);
    return this.styles.pairs(this.isSentBlank(value) ? "" : value, this.#layout);
  }
}
