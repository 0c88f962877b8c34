import type { OperationDescriptor } from "../../runtime/core/descriptors.js";
import { type BrowserParts, browserParts } from "../../wire/browser-parts.js";
import { codecsOf } from "../../wire/codecs.js";
import type { TargetOptions } from "../target.js";
import { bracketed } from "../typescript/layout.js";
import { runtimeEntry } from "../typescript/specifiers.js";
import type { Plan } from "./plan.js";

export type Adapter = "koa" | "got" | "fetch";

/** Writes what a file hands to its adapter, so that a bundle has only what its operations need. */
export class CodecsText {
  readonly #adapter: Adapter;
  readonly #options: TargetOptions;
  readonly #imported = new Set<string>();
  readonly #partsFor: ((operations: readonly OperationDescriptor[]) => BrowserParts) | undefined;

  constructor(adapter: Adapter, { shared, options }: Plan) {
    this.#options = options;
    this.#adapter = adapter;
    this.#partsFor = adapter === "fetch" ? browserParts(shared) : undefined;
  }

  /** An object literal. */
  of(operations: readonly OperationDescriptor[]): string {
    const names = codecsOf(operations);
    const fields = names.map((name): string => (name === "streams" ? "streams: runtime.streams" : name));
    for (const name of names) if (name !== "streams") this.#imported.add(name);
    const { codecs = [], schemaModules = [] } = this.#partsFor?.(operations) ?? {};
    const fromRuntime = (name: string): string => `${name}: runtime.${name}`;
    fields.push(...codecs.map(fromRuntime));
    if (schemaModules.length > 0) fields.push(`modules: ${bracketed("{", schemaModules.map(fromRuntime), "}")}`);
    return bracketed("{", fields, "}");
  }

  /** Each codec that brings a library along has an entry point of its own. */
  get imports(): string[] {
    return [...this.#imported].sort().map((name) => {
      const entry = name === "websocket" ? `${this.#adapter}-${name}` : name;
      return `import { ${name} } from ${runtimeEntry(entry, this.#options)};`;
    });
  }
}
