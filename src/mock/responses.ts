import { isMediaType } from "../hir/codecs.js";
import type { Hir, Response } from "../hir/model.js";
import type { BodyCodec } from "../runtime/core/bodies/body-codec.js";
import type { DeclaredResponse } from "../runtime/core/bodies/responses.js";
import type { ParameterDescriptor } from "../runtime/core/descriptors.js";
import type { ParameterWriter } from "../runtime/core/fields/parameter-writer.js";
import { HttpError } from "../runtime/core/http-error.js";
import type { MockOperation } from "./contract.js";
import { type Example, examplesOf } from "./examples.js";
import type { Preference } from "./preferences.js";

/** One media type of a response. */
export interface Offer {
  mediaType: string;
  codec: BodyCodec;
  examples: Example[];
}

export interface MockResponse {
  /** `200`, `4XX` or `default`. */
  key: string;
  /** The success that a router allows where a contract lists only failures. */
  isImplied: boolean;
  headers: (ParameterDescriptor & { examples: Example[] })[];
  /** The one to send unasked comes first. */
  offers: Offer[];
}

export interface Choice {
  status: number;
  response: MockResponse;
}

/** Puts the examples of an operation's responses beside the runtime's codecs for them. */
export function responsesOf(
  { declared, wire }: MockOperation,
  coded: readonly DeclaredResponse<ParameterWriter[]>[],
  hir: Hir,
): MockResponse[] {
  return wire.responses.map(({ status: key, headers, content }) => {
    const source = declared.responses.find(({ status }) => status === key);
    const codecs = coded.find((response) => response.key === key) as DeclaredResponse<ParameterWriter[]>;
    const offers = codecs.contents.map((codec, at) => ({
      mediaType: codec.mediaType,
      codec,
      examples: examplesOf(content[at] ?? {}, hir),
    }));
    return {
      key,
      isImplied: !source && declared.responses.length > 0,
      headers: codecs.headers.map((it, at) => ({ ...it.descriptor, examples: examplesOf(headers[at] ?? {}, hir) })),
      offers: inOrder(withoutStrays(offers, source)),
    };
  });
}

/** A key of `content` that is no media type, such as `description`, is read as a wildcard with nothing to send. */
function withoutStrays(offers: Offer[], source: Response | undefined): Offer[] {
  const isMeant = source?.content.some(({ mediaType }) => isMediaType(mediaType) && mediaType.startsWith("*/*"));
  const kept = offers.filter(({ mediaType, examples }) => isMeant || mediaType !== "*/*" || examples.length > 0);
  return kept.length > 0 ? kept : offers;
}

/** A media type that only an example names goes before one that only a reader has guessed. */
function inOrder(offers: Offer[]): Offer[] {
  const isGuess = ({ mediaType, examples }: Offer): number =>
    Number(examples.length > 0 && examples.every((it) => it.mediaType !== undefined && it.mediaType !== mediaType));
  return offers.toSorted((a, b) => isGuess(a) - isGuess(b));
}

/** The response to a valid request: the one that is asked for, else the first success, else the first failure. */
export function chooseAnswer(responses: readonly MockResponse[], code: Preference | undefined): Choice {
  if (code) {
    const choice = /^[2-9]\d\d$/.test(code.value) ? covering(responses, Number(code.value)) : undefined;
    if (choice) return choice;
    const keys = responses.map(({ key }) => key).join(", ");
    throw new HttpError(400, `${code.text} names no response of this operation, which has ${keys}`);
  }
  const [response] = [/^2/, /^3/, /^default/, /^[4-9]/].flatMap((kind) =>
    responses.filter(({ key, isImplied }) => !isImplied && kind.test(key)),
  );
  if (!response) throw new HttpError(501, "the operation has no final response for the mock to send");
  return { status: Number(response.key.replace("XX", "00")) || 200, response };
}

/** The response that a contract has for a refusal. Many have a 422 where the router says 400. */
export function chooseRefusal(responses: readonly MockResponse[], status: number): Choice | undefined {
  const has = (code: string): boolean => responses.some(({ key }) => key === code);
  return covering(responses, status === 400 && !has("400") && has("422") ? 422 : status);
}

function covering(responses: readonly MockResponse[], status: number): Choice | undefined {
  const [response] = [String(status), `${Math.floor(status / 100)}XX`, "default"].flatMap((wanted) =>
    responses.filter(({ key }) => key === wanted),
  );
  return response && { status, response };
}
