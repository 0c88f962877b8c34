import { isDeepStrictEqual } from "node:util";
import { codecFor, JSON_MEDIA_TYPE } from "../../hir/codecs.js";
import type { Content, Type } from "../../hir/model.js";
import { STREAM_CONTENTS } from "../../vocabulary/idl-http.js";
import { isOctets, PRIMITIVES } from "../../vocabulary/idl-types.js";
import { literal } from "./text.js";
import { nested } from "./types.js";
import { annotatedArguments, named, type Writer } from "./writer.js";

const OCTETS: Type = { kind: "array", items: PRIMITIVES.get("octet") };

function isBytes({ type, codec, mediaType }: Content, { table }: Writer): boolean {
  return !type && codec === "binary" && codecFor(mediaType, OCTETS, table) === "binary";
}

/** The type to declare a body with: the first that one of its forms has. */
export function declaredType(contents: readonly Content[], writer: Writer): Type | undefined {
  return (
    contents.find(({ type }) => type)?.type ??
    (contents.some((content) => isBytes(content, writer)) ? OCTETS : undefined)
  );
}

/** Whether a body of `type` has just these forms without any annotation. */
export function areDefault(contents: readonly Content[], type: Type | undefined, { table }: Writer): boolean {
  const usual = type ? [{ mediaType: JSON_MEDIA_TYPE, codec: codecFor(JSON_MEDIA_TYPE, type, table), type }] : [];
  return isDeepStrictEqual(contents, usual);
}

/** The item of a body that is nothing but a stream in one of the standard framings. */
export function standardItem(contents: readonly Content[], codec: "ndjson" | "sse"): Type | undefined {
  const type = contents[0]?.type;
  return type &&
    !isOctets({ kind: "array", items: type }) &&
    isDeepStrictEqual(contents, [{ ...STREAM_CONTENTS[codec], type }])
    ? type
    : undefined;
}

/** `@Consumes` or `@Produces`, with whatever differs from the declared type. Media types that agree share one. */
export function contentMarks(
  name: string,
  contents: readonly Content[],
  declared: Type | undefined,
  hint: string,
  writer: Writer,
): string[] {
  if (areDefault(contents, declared, writer)) return [];
  const runs: { mediaTypes: string[]; type?: Type | "void"; rest: (string | undefined)[] }[] = [];
  for (const content of contents) {
    const { mediaType, codec, type } = content;
    const isDeclared = type ? isDeepStrictEqual(type, declared) : declared === OCTETS && isBytes(content, writer);
    const isImplied =
      codec === "websocket" || codec === codecFor(mediaType, isDeclared ? declared : type, writer.table);
    const run = {
      mediaTypes: [literal(mediaType)],
      type: isDeclared ? undefined : (type ?? ("void" as const)),
      rest: [
        named("codec", isImplied ? undefined : codec),
        named("encoding", content.encoding),
        named("example", content.example),
        named("examples", content.examples),
        ...annotatedArguments(content),
      ],
    };
    const last = runs.at(-1);
    if (last && isDeepStrictEqual([last.type, last.rest], [run.type, run.rest]))
      last.mediaTypes.push(...run.mediaTypes);
    else runs.push(run);
  }
  // A type that several media types have is defined once, and named after the first of them.
  const spelled = new Map<string, string>();
  return runs.map(({ mediaTypes, type, rest }) => {
    const key = JSON.stringify(type);
    const form = /([a-z\d]+)\W*(;|$)/i.exec(mediaTypes[0] ?? "")?.[1] ?? "";
    const text = type && (type === "void" ? type : (spelled.get(key) ?? nested(type, `${hint} ${form}`, writer)));
    if (text) spelled.set(key, text);
    return writer.mark(name, ...mediaTypes, text && `type = ${text}`, ...rest);
  });
}
