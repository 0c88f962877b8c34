import type { Schema } from "../core/descriptors.js";
import { isRecord, own, put } from "../core/records.js";
import type { SchemaEngine } from "../core/schema/engine.js";
import { type SchemaError, summarize } from "../core/schema/errors.js";
import { fullEngine } from "../core/schema/modules/all.js";
import { dropsIn, type Projecting } from "../core/schema/options.js";
import { type ValueCodec, valueCodec } from "../core/schema/value-codec.js";
import type { MethodDescriptor, Service } from "./descriptors.js";
import { CODES, ConnectionError, RpcError } from "./errors.js";

/** Checks and converts the values of one method, for the server and the client alike. */
export class MethodCodec {
  readonly descriptor: MethodDescriptor;
  readonly #engine: SchemaEngine;
  readonly #expanded: boolean;
  readonly #options: Projecting;
  readonly #params: ValueCodec;
  readonly #result: ValueCodec;

  constructor(service: Service, descriptor: MethodDescriptor, options: Projecting = {}) {
    this.descriptor = descriptor;
    this.#engine = fullEngine(service);
    this.#expanded = service.expanded === true;
    this.#options = options;
    this.#params = this.#codecOf("request", "params", descriptor.params);
    this.#result = this.#codecOf("response", "result", descriptor.result);
  }

  writeParams(params: unknown): unknown {
    if (!this.descriptor.names) return undefined;
    return this.#params.encode(Array.isArray(params) ? this.#byName(params) : params);
  }

  /** Params by name or by position, as a handler's arguments. */
  readParams(given: unknown): unknown[] {
    const { names = [], defaults = {} } = this.descriptor;
    if (Array.isArray(given) && given.length > names.length)
      throw invalidParams([{ pointer: "", message: `must not have more than ${names.length} items` }]);
    if (names.length === 0) return [];
    const fields = isRecord(given) ? given : this.#byName(Array.isArray(given) ? given : []);
    for (const [name, value] of Object.entries(defaults))
      if (!Object.hasOwn(fields, name)) put(fields, name, structuredClone(value));
    const accepted = this.#params.accept(fields, (errors) => {
      throw invalidParams(errors);
    }) as typeof fields;
    return this.#expanded ? names.map((name) => own(accepted, name)) : [accepted];
  }

  writeResult(value: unknown): unknown {
    const { result } = this.descriptor;
    return result === undefined ? null : this.#result.encode(value ?? null);
  }

  readResult(value: unknown): unknown {
    const { result, method } = this.descriptor;
    if (result === undefined) return undefined;
    return this.#result.accept(value, (errors) => {
      throw new ConnectionError("malformed", `the answer to ${method} does not fit: ${summarize("result", errors)}`);
    });
  }

  writeErrorData({ code, data }: RpcError): unknown {
    return this.#errorData(code).encode(data);
  }

  readErrorData(code: number, data: unknown): unknown {
    // The error itself matters more than a mistake in its data.
    return this.#errorData(code).decode(data, false, () => data);
  }

  #errorData(code: number): ValueCodec {
    const { errors = {} } = this.descriptor;
    const isStatus = code >= 100 && code <= 999;
    const schema = isStatus ? (errors[code] ?? errors[`${String(code)[0]}XX`] ?? errors.default) : true;
    return this.#codecOf("response", "error data", schema);
  }

  #codecOf(message: "request" | "response", place: string, schema: Schema | undefined): ValueCodec {
    const rules = {
      drops: dropsIn(message, this.#options),
      subject: `the ${message} of ${this.descriptor.method}`,
    };
    return valueCodec(this.#engine.node(schema), rules, place);
  }

  #byName(values: readonly unknown[]): Record<string, unknown> {
    const entries = values.map((value, index) => [this.descriptor.names?.[index], value]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
}

function invalidParams(errors: readonly SchemaError[]): RpcError {
  return new RpcError(CODES.invalidParams, summarize("params", errors), errors);
}
