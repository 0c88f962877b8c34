import type { CallOptions, Connection } from "./connection.js";
import type { MethodDescriptor, Service } from "./descriptors.js";
import { remoteError } from "./errors.js";
import { MethodCodec } from "./method.js";

/** What a generated client calls through. */
export class Caller {
  readonly #service: Service;
  readonly #connection: Connection;

  constructor(service: Service, connection: Connection) {
    this.#service = service;
    this.#connection = connection;
  }

  /** `params` is an object or, in the expanded style, a list. Either is sent by name. */
  async call<Result>(name: string, params: unknown, options?: CallOptions): Promise<Result> {
    const codec = new MethodCodec(this.#service, this.#service.methods[name] as MethodDescriptor);
    const wide = this.#service.int64 === "bigint";
    const answer = await this.#connection.request(codec.descriptor.method, codec.writeParams(params), options, wide);
    if ("result" in answer) return codec.readResult(answer.result) as Result;
    const { code, message, data } = answer.error;
    throw remoteError(code, message, codec.readErrorData(code, data));
  }
}
