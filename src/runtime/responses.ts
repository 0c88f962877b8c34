import { BodyCodec } from "./bodies/body-codec.js";
import type { OperationDescriptor } from "./descriptors.js";
import { ParameterCodec } from "./fields/parameters.js";
import type { Limits } from "./limits.js";
import type { SchemaSet } from "./schema/schema-set.js";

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

  constructor({ responses }: OperationDescriptor, set: SchemaSet, limits: Limits, checksOutput = false) {
    this.all = Object.entries(responses).map(([key, { headers = [], content = [] }]) => ({
      key,
      headers: ParameterCodec.all(headers, set, limits),
      contents: content.map((entry) => new BodyCodec(entry, set, limits, checksOutput)),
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
