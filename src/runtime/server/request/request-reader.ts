import { BodyCodec } from "../../core/bodies/body-codec.js";
import type { Coding } from "../../core/bodies/coding.js";
import type { Contract, OperationDescriptor } from "../../core/descriptors.js";
import { ParameterReader } from "../../core/fields/parameter-reader.js";
import { invalid, type ValidationIssue } from "../../core/http-error.js";
import { type Fields, put } from "../../core/records.js";
import type { Settings } from "../options.js";
import { fillDefaults } from "./body-defaults.js";
import type { Exchange } from "./exchange.js";
import { BodyReader } from "./request-body.js";

/** The readers of an operation's parameters and body. */
export class RequestReader {
  readonly parameters: readonly ParameterReader[];
  /** The codec of each media type that the body may have. */
  readonly codecs: readonly BodyCodec[];
  /** Absent where there is no body, and for a WebSocket, whose items come after the handshake. */
  readonly body: BodyReader | undefined;

  constructor(operation: OperationDescriptor, { securitySchemes = {} }: Contract, coding: Coding, settings: Settings) {
    const { parameters = [], body, responses } = operation;
    const keys = Object.values(securitySchemes).flatMap((scheme) => (scheme.type === "apiKey" ? scheme.name : []));
    const bodyCoding = settings.bodyDefaults ? { ...coding, beforeDecode: fillDefaults } : coding;
    const isWebSocket = responses[101]?.content?.some(({ codec }) => codec === "websocket");
    this.parameters = ParameterReader.all(parameters, coding, keys);
    this.codecs = (body?.content ?? []).map((content) => new BodyCodec(content, bodyCoding));
    this.body = body && !isWebSocket ? new BodyReader(body, this.codecs, settings) : undefined;
  }

  /** Returns the handler's request without its body. Throws a 400 that lists every invalid parameter. */
  readParameters(exchange: Exchange): Fields {
    const request: Fields = {};
    const issues: ValidationIssue[] = [];
    for (const codec of this.parameters) {
      const value = codec.read(exchange, issues);
      request[codec.group] ??= {};
      if (value !== undefined) put(request[codec.group] as Fields, codec.field.name, value);
    }
    if (issues.length > 0) throw invalid(issues);
    return request;
  }
}
