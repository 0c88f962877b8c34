import type { Exemplified, Hir } from "../hir/model.js";
import { isStream, isWebSocket } from "../hir/operations.js";
import type {
  ContentDescriptor,
  OperationDescriptor,
  ResponseDescriptor,
  Schema,
} from "../runtime/core/descriptors.js";
import { HttpError } from "../runtime/core/http-error.js";
import { isIterable } from "../runtime/core/streams/sources.js";
import type { Context } from "../runtime/server/options.js";
import type { WireContent, WireOperation, WireResponse } from "../wire/operations.js";
import { examplesOf } from "./examples.js";
import type { Sampler } from "./sampler.js";

/** What a request's line in the log says beyond its status. */
export interface MockState {
  operation?: string;
  note?: string;
}

type Koa = Context<MockState>["koa"];

const ITEMS_PER_STREAM = 3;
/** A made-up value for one of these would garble the response. */
const FRAMING_HEADERS = /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

/** Answers one operation from its examples, or else with samples. */
export class Answerer {
  readonly #operation: WireOperation;
  readonly #descriptor: OperationDescriptor;
  readonly #hir: Hir;
  readonly #sampler: Sampler;

  constructor(operation: WireOperation, descriptor: OperationDescriptor, hir: Hir, sampler: Sampler) {
    this.#operation = operation;
    this.#descriptor = descriptor;
    this.#hir = hir;
    this.#sampler = sampler;
  }

  async answer({ body: received }: { body?: unknown }, koa: Koa): Promise<unknown> {
    const [status, response] = this.#choose(preference(koa, "code"));
    const { content = [], headers = [] } = this.#descriptor.responses[response.status] as ResponseDescriptor;
    const offered = response.content.map(({ mediaType }) => mediaType);
    const index = Math.max(0, offered.indexOf(koa.accepts(offered) as string));
    const [chosen, described] = [response.content[index], content[index]];
    const body = chosen && described && this.#body(chosen, described, koa);
    const incoming = isIterable(received) && Symbol.asyncIterator in received ? received : undefined;
    if (isWebSocket(this.#operation))
      return incoming ? replyToEach(incoming, body as unknown[]) : stream(body as unknown[]);
    // The runtime checks the items of a stream as they are read.
    for await (const _ of incoming ?? []);

    const groups: Record<"headers" | "cookies", [string, unknown][]> = { headers: [], cookies: [] };
    for (const [at, header] of response.headers.entries()) {
      if (FRAMING_HEADERS.test(header.name)) continue;
      const { schema } = headers[at] ?? {};
      const value = this.#fitting(header, schema).find(isHeaderValue) ?? this.#sampler.sample(schema, { name: "text" });
      if (isHeaderValue(value)) groups[header.in === "cookie" ? "cookies" : "headers"].push([header.name, value]);
    }
    return {
      status,
      headers: Object.fromEntries(groups.headers),
      cookies: Object.fromEntries(groups.cookies),
      contentType: chosen?.mediaType.includes("*") ? undefined : chosen?.mediaType,
      body: chosen && isStream(chosen) ? stream(body as unknown[]) : body,
    };
  }

  /** The response for a wanted status; without a wish, the first success. */
  #choose(code: string | undefined): [number, WireResponse] {
    const { responses } = this.#operation;
    const find = (...keys: string[]): WireResponse | undefined =>
      keys.flatMap((key) => responses.filter(({ status }) => status.startsWith(key)))[0];
    if (code === undefined || isWebSocket(this.#operation)) {
      const response = find("2", "3", "default", "4", "5", "") as WireResponse;
      return [Number(response.status.replace("XX", "00")) || 200, response];
    }
    const response = /^[2-9]\d\d$/.test(code) ? find(code, `${code[0]}XX`, "default") : undefined;
    if (response) return [Number(code), response];
    const declared = responses.map(({ status }) => status).join(", ");
    throw new HttpError(400, `Prefer: code=${code} names no response of this operation, which has ${declared}`);
  }

  /** A body or, for a stream, the list of its items. */
  #body(content: WireContent, { schema, codec }: ContentDescriptor, koa: Koa): unknown {
    const wanted = preference(koa, "example");
    const all = examplesOf(content, this.#hir);
    const examples = all.filter(({ name }) => wanted === undefined || name === wanted).map(({ value }) => value);
    if (wanted !== undefined && examples.length === 0) {
      const names = all.flatMap(({ name }) => name ?? []).join(", ") || "none";
      throw new HttpError(400, `Prefer: example=${wanted} names no example of this response, which has ${names}`);
    }
    if (codec === "binary") return examples.find((value) => typeof value === "string") ?? "sample";
    const fits = (value: unknown): boolean => this.#sampler.accepts(schema, value);
    // A stream's example is one item, or all of them.
    const found = isStream(content)
      ? examples.flatMap((value) => (fits(value) ? [value] : Array.isArray(value) && value.every(fits) ? value : []))
      : examples.filter(fits);
    if (found.length > 0) return isStream(content) ? found : found[0];
    if (examples.length > 0) koa.state.note = "sent a sample, as the example does not fit its schema";
    const sample = (variant: number): unknown => {
      const value = this.#sampler.sample(schema, { variant }) ?? (fits(null) ? null : undefined);
      if (value !== undefined) return value;
      throw new HttpError(501, "the mock finds no value that fits the response's schema; give the response an example");
    };
    return isStream(content) ? Array.from({ length: ITEMS_PER_STREAM }, (_, index) => sample(index)) : sample(0);
  }

  #fitting(holder: Exemplified, schema: Schema | undefined): unknown[] {
    const values = examplesOf(holder, this.#hir).map(({ value }) => value);
    return values.filter((value) => this.#sampler.accepts(schema, value));
  }
}

/** The value of one preference in the `Prefer` header (RFC 7240). */
function preference(koa: Koa, name: string): string | undefined {
  const match = new RegExp(`(?:^|[,;])\\s*${name}\\s*=\\s*(?:"([^"]*)"|([^,;]*))`, "i").exec(koa.get("Prefer"));
  return match?.[1] ?? match?.[2]?.trim();
}

function isHeaderValue(value: unknown): boolean {
  return value !== undefined && /^[\t\x20-\x7e]*$/.test(typeof value === "string" ? value : JSON.stringify(value));
}

async function* stream(items: readonly unknown[] = []): AsyncGenerator<unknown> {
  yield* items;
}

async function* replyToEach(incoming: AsyncIterable<unknown>, replies: readonly unknown[]): AsyncGenerator<unknown> {
  let count = 0;
  for await (const _ of incoming) yield replies[count++ % replies.length];
}
