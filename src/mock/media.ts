import { isMediaType } from "../hir/codecs.js";
import { essence, isJsonType, matchContent } from "../runtime/core/encoding/media-types.js";
import { negotiate } from "../runtime/server/response/accept.js";
import type { Offer } from "./responses.js";

const isRange = (mediaType: string): boolean => mediaType.includes("*");

/** The media types that an `Accept` header names in full. */
function namedIn(accept: string): string[] {
  return accept
    .split(",")
    .map(essence)
    .filter((type) => isMediaType(type) && !isRange(type));
}

/** The offer that the caller likes best; of equals, one that has the wanted example. Failing all, the first. */
export function chooseOffer(offers: readonly Offer[], accept: string, example?: string): Offer | undefined {
  const lacks = ({ examples }: Offer): number =>
    Number(example !== undefined && !examples.some(({ name }) => name === example));
  const sorted = offers.toSorted((a, b) => lacks(a) - lacks(b));
  const best = negotiate(accept, sorted) ?? sorted[0];
  if (!best || !isRange(best.mediaType)) return best;
  // The runtime takes any range for a match, as a handler may send what it likes there.
  const ranges = sorted.filter(({ mediaType }) => isRange(mediaType));
  return namedIn(accept).flatMap((type) => matchContent(ranges, type) ?? [])[0] ?? best;
}

/** The `Content-Type` for a body. Under a range such as `image/*`, that is one inside the range which suits the body. */
export function mediaTypeFor(offer: Offer, offers: readonly Offer[], body: unknown, accept: string): string {
  if (!isRange(offer.mediaType)) return offer.mediaType;
  const { codec } = offer.codec.content;
  const isJson = codec === "json" || (codec === "binary" && isJsonDocument(String(body)));
  const types = [
    ...(isJson ? ["application/json"] : []),
    ...(codec !== "binary" || offer.examples.length > 0 ? ["text/plain; charset=utf-8"] : []),
    ...(codec === "binary" ? ["application/octet-stream"] : []),
    ...namedIn(accept).filter((type) => isJsonType(type) === isJson),
  ];
  const madeUp = offer.mediaType.replace(/^\*/, "application").replaceAll("*", "x-sample");
  const inside = types.filter((type) => matchContent(offers, type) === offer).map((mediaType) => ({ mediaType }));
  return (negotiate(accept, inside) ?? inside[0])?.mediaType ?? madeUp;
}

function isJsonDocument(text: string): boolean {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}
