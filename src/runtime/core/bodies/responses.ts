import type { OperationDescriptor, ParameterDescriptor } from "../descriptors.js";
import { BodyCodec } from "./body-codec.js";
import type { Coding } from "./coding.js";

export interface DeclaredResponse<Headers> {
  /** `200`, `4XX` or `default`. */
  key: string;
  headers: Headers;
  contents: BodyCodec[];
}

/** An operation's responses with their codecs. A server writes the headers, and a client reads them. */
export class DeclaredResponses<Headers> {
  readonly all: DeclaredResponse<Headers>[];
  readonly #byStatus = new Map<number, DeclaredResponse<Headers> | undefined>();

  constructor(
    { responses }: OperationDescriptor,
    coding: Coding,
    headersOf: (descriptors: readonly ParameterDescriptor[]) => Headers,
  ) {
    this.all = Object.entries(responses).map(([key, { headers = [], content = [] }]) => ({
      key,
      headers: headersOf(headers),
      contents: content.map((entry) => new BodyCodec(entry, coding)),
    }));
  }

  /** The code itself, else its range, else the default. */
  find(status: number): DeclaredResponse<Headers> | undefined {
    const known = this.#byStatus.get(status);
    if (known) return known;
    const keys = [String(status), `${Math.floor(status / 100)}XX`, "default"];
    const [found] = keys.flatMap((key) => this.all.filter((response) => response.key === key));
    this.#byStatus.set(status, found);
    return found;
  }
}
