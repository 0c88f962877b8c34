import Negotiator from "negotiator";
import { essence, parametersOf } from "../../core/encoding/media-types.js";

interface Offer {
  mediaType: string;
}

/** The first of `offered` that the caller likes best. A wildcard can become whatever is asked for. */
export function negotiate<T extends Offer>(accept: string | undefined, offered: readonly T[]): T | undefined {
  if (!accept || accept === "*/*" || accept === offered[0]?.mediaType) return offered[0];
  const concrete = offered.filter(({ mediaType }) => !mediaType.includes("*"));
  const types = concrete.map(({ mediaType }) =>
    /charset=/i.test(mediaType) ? mediaType : `${mediaType}; charset=utf-8`,
  );
  const best = new Negotiator({ headers: { accept } }).mediaType(types);
  if (best !== undefined) return concrete[types.indexOf(best)];
  return offered.find((offer) => !concrete.includes(offer)) ?? nearest(accept, concrete);
}

/** Where nothing fits to the letter: a type with parameters that the contract does not know, or the same syntax. */
function nearest<T extends Offer>(accept: string, offered: readonly T[]): T | undefined {
  const ranges = accept.split(",").map((range) => {
    const { q = "1", ...parameters } = parametersOf(range);
    return { type: essence(range), quality: Number(q), parameters: Object.entries(parameters) };
  });
  const isRefused = ({ mediaType }: Offer): boolean =>
    ranges.some(({ type, quality }) => quality === 0 && type === essence(mediaType));
  const candidates = offered.filter((offer) => !isRefused(offer));
  for (const { type, parameters } of ranges
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality)) {
    const agreeing = candidates.filter(({ mediaType }) => {
      const declared: Record<string, string | undefined> = { charset: "utf-8", ...parametersOf(mediaType) };
      return parameters.every(([key, value = ""]) => (declared[key] ?? value).toLowerCase() === value.toLowerCase());
    });
    const found =
      agreeing.find(
        ({ mediaType }) => type === "*/*" || [essence(mediaType), mediaType.replace(/\/.*/s, "/*")].includes(type),
      ) ?? agreeing.find(({ mediaType }) => hasSyntax(essence(mediaType), type));
    if (found) return found;
  }
  return undefined;
}

/** Whether `asked` names a syntax, as `application/json` and `application/*+json` do, and `offered` is written in it. */
function hasSyntax(offered: string, asked: string): boolean {
  const syntax = /^(?:application|text)\/(?:\*\+)?(json|xml|yaml)$/.exec(asked)?.[1];
  return syntax !== undefined && (offered.endsWith(`+${syntax}`) || offered.endsWith(`/${syntax}`));
}
