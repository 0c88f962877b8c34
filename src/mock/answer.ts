import type { RouterContext } from "@koa/router";
import { HttpError } from "../runtime/core/http-error.js";
import { isIterable } from "../runtime/core/streams/sources.js";
import { errorBody, exampleBody, sampleBody } from "./bodies.js";
import { chooseOffer, mediaTypeFor } from "./media.js";
import type { Preferences } from "./preferences.js";
import { type Choice, chooseAnswer, chooseRefusal, type MockResponse, type Offer } from "./responses.js";
import type { Sampler } from "./sampler.js";

export interface MockState {
  preferences: Preferences;
  /** Set once a request has passed validation. */
  operation?: string;
  /** Why the request was refused, or why an example was not sent. */
  note?: string;
}

type Koa = RouterContext<MockState>;

const UNFIT_EXAMPLE = "sent a sample, as the example does not fit its schema";

/** A made-up value for one of these would garble the response. */
const FRAMING_HEADERS = /^(content-(length|encoding)|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

/** Answers one operation from its examples, or else with samples. What it gives is what a handler would return. */
export class Answerer {
  readonly #responses: readonly MockResponse[];
  readonly #sampler: Sampler;

  constructor(responses: readonly MockResponse[], sampler: Sampler) {
    this.#responses = responses;
    this.#sampler = sampler;
  }

  async answer({ body: received }: { body?: unknown }, koa: Koa): Promise<unknown> {
    const incoming = isIterable(received) && Symbol.asyncIterator in received ? received : undefined;
    const socket = this.#responses.flatMap(({ offers }) => offers).find((it) => it.codec.content.codec === "websocket");
    if (socket) {
      const items = this.#body(socket, koa) as unknown[];
      return incoming ? replyToEach(incoming, items) : stream(items);
    }
    const choice = chooseAnswer(this.#responses, koa.state.preferences.code);
    const result = this.#result(choice, koa, (offer) => this.#body(offer, koa));
    // The runtime checks the items of a stream as they are read.
    for await (const _ of incoming ?? []);
    return result;
  }

  /** The contract's own response in place of an error, if it has one for which there is a body to send. */
  refuse(error: HttpError, koa: Koa): object | undefined {
    const choice = chooseRefusal(this.#responses, error.status);
    const wanted = koa.state.preferences.example?.value;
    const bodyOf = ({ codec, examples }: Offer): unknown => {
      const named = examples.filter(({ name }) => wanted !== undefined && name === wanted);
      const example = this.#example(named.length > 0 ? named : examples, codec, koa);
      if (example !== undefined) return example;
      return errorBody(error, codec, this.#sampler) ?? sampleBody(codec, this.#sampler);
    };
    try {
      return choice && this.#result(choice, koa, bodyOf);
    } catch (failure) {
      if (failure instanceof HttpError) return undefined;
      throw failure;
    }
  }

  #result({ status, response }: Choice, koa: Koa, bodyOf: (offer: Offer) => unknown): object {
    const fields = { status, ...this.#headers(response, koa) };
    const accept = koa.get("Accept");
    const offer = chooseOffer(response.offers, accept, koa.state.preferences.example?.value);
    if (!offer) return fields;
    const body = bodyOf(offer);
    return {
      ...fields,
      contentType: mediaTypeFor(offer, response.offers, body, accept),
      body: offer.codec.hasItems ? stream(body as unknown[]) : body,
    };
  }

  #body({ codec, examples: all }: Offer, koa: Koa): unknown {
    const wanted = koa.state.preferences.example;
    const examples = all.filter(({ name }) => !wanted || name === wanted.value);
    if (wanted && examples.length === 0) {
      const names = all.flatMap(({ name }) => name ?? []).join(", ") || "none";
      throw new HttpError(400, `${wanted.text} names no example of this response, which has ${names}`);
    }
    const example = this.#example(examples, codec, koa);
    return example === undefined ? sampleBody(codec, this.#sampler) : example;
  }

  #example(examples: Offer["examples"], codec: Offer["codec"], koa: Koa): unknown {
    const example = exampleBody(examples, codec, this.#sampler);
    if (example === undefined && examples.length > 0) addNote(koa, UNFIT_EXAMPLE);
    return example;
  }

  #headers({ headers }: MockResponse, koa: Koa): Record<"headers" | "cookies", object> {
    const groups: Record<"headers" | "cookies", [string, unknown][]> = { headers: [], cookies: [] };
    for (const { name, in: place, schema, required, examples } of headers) {
      if (FRAMING_HEADERS.test(name)) continue;
      // What the router has set, such as a challenge, says more than a sample.
      const known = [...examples.map(({ value }) => value), ...[koa.res.getHeader(name)].flat()];
      const value =
        known.find((it) => isHeaderValue(it) && this.#sampler.accepts(schema, it)) ?? this.#sampler.sample(schema);
      if (isHeaderValue(value)) groups[place === "cookie" ? "cookies" : "headers"].push([name, value]);
      else if (required) addNote(koa, `left out ${name}, as no value of it can stand in a header`);
    }
    return { headers: Object.fromEntries(groups.headers), cookies: Object.fromEntries(groups.cookies) };
  }
}

function addNote({ state }: Koa, note: string): void {
  state.note = state.note ? `${state.note}; ${note}` : note;
}

function isHeaderValue(value: unknown): boolean {
  return (
    value !== undefined &&
    value !== null &&
    /^[\t\x20-\x7e]*$/.test(typeof value === "string" ? value : JSON.stringify(value))
  );
}

async function* stream(items: readonly unknown[]): AsyncGenerator<unknown> {
  yield* items;
}

async function* replyToEach(incoming: AsyncIterable<unknown>, replies: readonly unknown[]): AsyncGenerator<unknown> {
  let count = 0;
  for await (const _ of incoming) yield replies[count++ % replies.length];
}
