import type { OperationDescriptor } from "../descriptors.js";
import { ParameterCodec } from "../fields/parameters.js";
import { BodyCodec, type Coding } from "./body-codec.js";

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

  constructor({ responses }: OperationDescriptor, coding: Coding, checksOutput = false) {
    this.all = Object.entries(responses).map(([key, { headers = [], content = [] }]) => ({
      key,
      headers: ParameterCodec.all(headers, coding.set, coding.limits),
      contents: content.map((entry) => new BodyCodec(entry, coding, checksOutput)),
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
