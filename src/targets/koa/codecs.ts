import type { OperationDescriptor } from "../../runtime/core/descriptors.js";
import { bodyCodecs, codecsOf } from "../../wire/codecs.js";
import { needsFullEngine } from "../../wire/engines.js";
import { bracketed } from "../typescript/layout.js";
import type { Plan } from "./plan.js";

export const RUNTIME = "xidl-trait/runtime/v1";

export type Adapter = "koa" | "got" | "fetch";

/** Writes what a file hands to its adapter, so that a bundle has only what its operations need. */
export class CodecsText {
  readonly #adapter: Adapter;
  readonly #imported = new Set<string>();
  readonly #needsFullEngine: ((operation: OperationDescriptor) => boolean) | undefined;

  constructor(adapter: Adapter, { shared }: Plan) {
    this.#adapter = adapter;
    this.#needsFullEngine =
      adapter === "fetch" ? needsFullEngine(shared.schemas, shared.int64 === "bigint") : undefined;
  }

  /** An object literal. */
  of(operations: readonly OperationDescriptor[]): string {
    const names = codecsOf(operations);
    const fields = names.map((name): string => (name === "streams" ? "streams: runtime.streams" : name));
    for (const name of names) if (name !== "streams") this.#imported.add(name);
    if (this.#needsFullEngine) {
      // Node's adapters bring these along.
      const { requests, responses } = bodyCodecs(operations);
      const hasBytes = requests.has("binary") || responses.has("binary");
      if (hasBytes || requests.has("multipart")) fields.push("binary: runtime.binary");
      if (hasBytes || ["ndjson", "json-seq", "sse", "events"].some((codec) => requests.has(codec)))
        fields.push("webStreams: runtime.webStreams");
      if (operations.some(this.#needsFullEngine)) fields.push("engine: runtime.typedEngine");
    }
    return bracketed("{", fields, "}");
  }

  /** Each codec that brings a library along has an entry point of its own. */
  get imports(): string[] {
    return [...this.#imported]
      .sort()
      .map(
        (name) => `import { ${name} } from "${RUNTIME}/${name === "websocket" ? `${this.#adapter}-${name}` : name}";`,
      );
  }
}
