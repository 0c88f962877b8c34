import { isObject, isRecord } from "../records.js";

/** Gives equal JSON values the same short text. A part is visited once, however many of the values around it are asked about. */
export class Identities {
  readonly #byValue = new Map<object, string>();
  readonly #byContent = new Map<string, string>();

  of(value: unknown): string {
    if (!isObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
    let identity = this.#byValue.get(value);
    if (identity === undefined) {
      const content = this.#content(value);
      identity = this.#byContent.get(content) ?? `#${this.#byContent.size}`;
      this.#byContent.set(content, identity);
      this.#byValue.set(value, identity);
    }
    return identity;
  }

  #content(value: object): string {
    // Each upload is one of its own, whatever it holds.
    if (value instanceof Blob) return `file ${this.#byContent.size}`;
    if (!isRecord(value)) return `[${(value as unknown[]).map((item) => this.of(item)).join()}`;
    const keys = Object.keys(value).sort();
    return `{${keys.map((key) => `${JSON.stringify(key)}:${this.of(value[key])}`).join()}`;
  }
}
