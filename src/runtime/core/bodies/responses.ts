import type { OperationDescriptor } from "../descriptors.js";
import { ParameterCodec } from "../fields/parameters.js";
import { BodyCodec } from "./body-codec.js";
import type { Coding } from "./coding.js";

export interface DeclaredResponse {
  /** `200`, `4XX` or `default`. */
  key: string;
  headers: ParameterCodec[];
  contents: BodyCodec[];
}

/** An operation's responses with their codecs. */
export class DeclaredResponses {
  readonly all: DeclaredResponse[];
  readonly #byStatus = new Map<number, DeclaredResponse | undefined>();

  constructor({ responses }: OperationDescriptor, coding: Coding) {
    this.all = Object.entries(responses).map(([key, { headers = [], content = [] }]) => ({
      key,
      headers: ParameterCodec.all(headers, coding),
      contents: content.map((entry) => new BodyCodec(entry, coding)),
    }));
  }

  /** The code itself, else its range, else the default. */
  find(status: number): DeclaredResponse | undefined {
    const known = this.#byStatus.get(status);
    if (known) return known;
    const keys = [String(status), `${Math.floor(status / 100)}XX`, "default"];
    const [found] = keys.flatMap((key) => this.all.filter((response) => response.key === key));
    this.#byStatus.set(status, found);
    return found;
  }
}
