import type { RouterContext } from "@koa/router";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import type { Coding } from "../../core/bodies/coding.js";
import { DeclaredResponses } from "../../core/bodies/responses.js";
import type { OperationDescriptor } from "../../core/descriptors.js";
import { decodeText } from "../../core/encoding/charset.js";
import { essence, matchContent } from "../../core/encoding/media-types.js";
import type { HeaderReader } from "../../core/fields/coding.js";
import { headerReaders } from "../../core/fields/header-readers.js";
import type { RemoteResponse, ValidationIssue } from "../../core/http-error.js";
import { type Fields, isObject, own, pointerTo } from "../../core/records.js";
import { report } from "../errors.js";
import type { Settings, ViolationDetail } from "../options.js";
import { issuesOf, notify } from "../violations.js";
import { demandsBody } from "./respond.js";

const inBody = (message: string, pointer = ""): ValidationIssue[] => [{ in: "body", pointer, message }];

/** Checks the response that Koa is about to send, by reading it as a client would. It changes nothing. */
export class ResponseChecker {
  readonly #name: string;
  readonly #settings: Settings;
  readonly #responses: DeclaredResponses<HeaderReader[]>;

  constructor(name: string, operation: OperationDescriptor, given: Coding, settings: Settings) {
    const coding = { ...given, drops: false };
    this.#name = name;
    this.#settings = settings;
    this.#responses = new DeclaredResponses(operation, coding, (headers) => headerReaders(headers, coding));
  }

  /** Tells `onViolation` what is wrong with the response, if anything is. */
  report(koa: RouterContext, checksHeaders: boolean): void {
    this.#notify(koa, () => this.check(koa, checksHeaders));
  }

  /** Returns a function to call with each item of a stream. It reports the first one that is invalid. */
  itemReporter(koa: RouterContext, { node, values }: BodyCodec): (item: unknown) => void {
    let index = 0;
    let isReported = false;
    return (item) =>
      this.#notify(koa, () => {
        const at = pointerTo(index++);
        const errors = isReported ? [] : (node.errors(values.encode(item)) ?? []);
        isReported ||= errors.length > 0;
        return errors.flatMap(({ pointer, message }) => inBody(message, at + pointer));
      });
  }

  check(koa: RouterContext, checksHeaders: boolean): ViolationDetail[] {
    if (koa.respond === false || koa.res.headersSent) return [];
    const declared = this.#responses.find(koa.status);
    if (!declared) return [{ in: "status", pointer: "", message: `${koa.status} is not declared` }];
    const issues: ValidationIssue[] = [];
    const headers = koa.res.getHeaders() as RemoteResponse["headers"];
    for (const read of checksHeaders ? declared.headers : []) read(headers, issues, true);
    return [...issues, ...checkBody(koa, declared.contents)];
  }

  #notify(koa: RouterContext, check: () => ViolationDetail[]): void {
    try {
      notify(this.#settings, { operation: this.#name, in: "response", status: koa.status, details: check() }, koa);
    } catch (error) {
      report(error, koa);
    }
  }
}

function checkBody(koa: RouterContext, contents: readonly BodyCodec[]): ValidationIssue[] {
  const { status, body } = koa;
  if (status === 204 || status === 205 || status === 304 || koa.method === "HEAD") return [];
  if (body === undefined || body === null) return demandsBody(contents) ? inBody("is missing") : [];
  // Koa writes a body of its own for a redirect.
  if (contents.length === 0) return body === "" || (status >= 300 && status < 400) ? [] : inBody("is not declared");
  const contentType = String(koa.res.getHeader("content-type") ?? "application/octet-stream");
  const codec = matchContent(contents, contentType);
  if (!codec) {
    const message = `must be ${contents.map(({ mediaType }) => mediaType).join(" or ")}, not ${essence(contentType)}`;
    return [{ in: "header", pointer: "/content-type", message }];
  }
  const bytes = codec.isBuffered && !koa.res.hasHeader("content-encoding") ? bytesOf(body) : undefined;
  if (!bytes) return [];
  try {
    const value = codec.decode(bytes, contentType);
    if (codec.content.codec !== "json") return [];
    const withheld = missingParts(JSON.parse(decodeText(bytes, contentType)), value, "");
    return withheld.flatMap((pointer) => inBody("is writeOnly", pointer));
  } catch (error) {
    return issuesOf(error, "body");
  }
}

/** What Koa would send for a body that is not a stream. */
function bytesOf(body: unknown): Uint8Array | undefined {
  if (Buffer.isBuffer(body)) return body;
  const isStream =
    isObject(body) &&
    (Symbol.asyncIterator in body || "pipe" in body || body instanceof Blob || body instanceof Response);
  return isStream ? undefined : Buffer.from(typeof body === "string" ? body : JSON.stringify(body));
}

/** The pointers of what was sent but not decoded. Decoding leaves out only what must not travel in a response. */
function missingParts(sent: unknown, decoded: unknown, pointer: string): string[] {
  if (sent === decoded || !isObject(sent) || !isObject(decoded)) return [];
  return Object.entries(sent).flatMap(([key, part]) => {
    const kept = own(decoded as Fields, key);
    return kept === undefined ? [pointer + pointerTo(key)] : missingParts(part, kept, pointer + pointerTo(key));
  });
}
