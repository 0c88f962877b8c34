import { isRecord, own, put } from "../core/records.js";
import { received, withoutHidden } from "../core/values/conform.js";
import type { Fault } from "../core/values/faults.js";
import { SchemaSet } from "../core/values/schema-set.js";
import type { MethodDescriptor, Service } from "./descriptors.js";
import { CODES, ConnectionError, RpcError } from "./errors.js";

/** Checks and converts the values of one method, for the server and the client alike. */
export class MethodCodec {
  readonly descriptor: MethodDescriptor;
  readonly #set: SchemaSet;
  readonly #expanded: boolean;

  constructor({ schemas, int64, expanded }: Service, descriptor: MethodDescriptor) {
    this.descriptor = descriptor;
    this.#set = SchemaSet.of({ schemas, int64, operations: {} });
    this.#expanded = expanded === true;
  }

  writeParams(params: unknown): unknown {
    if (!this.descriptor.names) return undefined;
    return withoutHidden(
      Array.isArray(params) ? this.#byName(params) : params,
      this.#set.shape(this.descriptor.params),
    );
  }

  /** Params by name or by position, as a handler's arguments. */
  readParams(given: unknown): unknown[] {
    const { names = [], params, defaults = {} } = this.descriptor;
    if (Array.isArray(given) && given.length > names.length)
      throw invalidParams([{ pointer: "", message: `must not have more than ${names.length} items` }]);
    if (names.length === 0) return [];
    const fields = isRecord(given) ? given : this.#byName(Array.isArray(given) ? given : []);
    for (const [name, value] of Object.entries(defaults))
      if (!Object.hasOwn(fields, name)) put(fields, name, structuredClone(value));
    const shape = this.#set.shape(params);
    const faults = shape.faults(fields);
    if (faults) throw invalidParams(faults);
    const accepted = received(fields, shape) as typeof fields;
    return this.#expanded ? names.map((name) => own(accepted, name)) : [accepted];
  }

  writeResult(value: unknown): unknown {
    const { result } = this.descriptor;
    return result === undefined ? null : withoutHidden(value ?? null, this.#set.shape(result));
  }

  readResult(value: unknown): unknown {
    const { result, method } = this.descriptor;
    if (result === undefined) return undefined;
    const shape = this.#set.shape(result);
    const faults = shape.faults(value);
    if (!faults) return received(value, shape);
    throw new ConnectionError("malformed", `the answer to ${method} does not fit: ${summary("result", faults)}`);
  }

  writeErrorData({ code, data }: RpcError): unknown {
    return withoutHidden(data, this.#errorShape(code));
  }

  readErrorData(code: number, data: unknown): unknown {
    return received(data, this.#errorShape(code));
  }

  #errorShape(code: number) {
    const { errors = {} } = this.descriptor;
    const isStatus = code >= 100 && code <= 999;
    return this.#set.shape(isStatus ? (errors[code] ?? errors[`${String(code)[0]}XX`] ?? errors.default) : true);
  }

  #byName(values: readonly unknown[]): Record<string, unknown> {
    const entries = values.map((value, index) => [this.descriptor.names?.[index], value]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
}

function summary(subject: string, faults: readonly Fault[]): string {
  const first = [subject, faults[0]?.pointer, faults[0]?.message].filter(Boolean).join(" ");
  return faults.length > 1 ? `${first} (and ${faults.length - 1} more)` : first;
}

function invalidParams(faults: readonly Fault[]): RpcError {
  return new RpcError(CODES.invalidParams, summary("params", faults), faults);
}
