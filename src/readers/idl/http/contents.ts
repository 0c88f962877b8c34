import { CODECS, codecFor, hasUncheckedType, isMediaType, JSON_MEDIA_TYPE } from "../../../hir/codecs.js";
import { compact } from "../../../hir/json.js";
import type { Codec, Content, Json, Type } from "../../../hir/model.js";
import { suggest } from "../../../source/diagnostics.js";
import { MEDIA_SHORTHANDS } from "../../../vocabulary/idl-http.js";
import { isOctets } from "../../../vocabulary/idl-types.js";
import { Claims } from "../names/claims.js";
import { isVoid } from "../syntax/tree.js";
import type { Use } from "../types/annotation-use.js";
import type { Context } from "../types/context.js";
import { typeOfArgument } from "../types/type.js";

/** The forms of a body of `type`, from `@Consumes` or `@Produces`. Without them it is JSON. */
export function readContents(uses: readonly Use[] | undefined, type: Type | undefined, context: Context): Content[] {
  if (!uses)
    return type
      ? [{ mediaType: JSON_MEDIA_TYPE, codec: codecFor(JSON_MEDIA_TYPE, type, context.declarations.table), type }]
      : [];
  const claims = new Claims("media type", context);
  return uses.flatMap((use) => {
    if (use.list.length === 0) use.fail(`@${use.name} needs a media type`, `write @${use.name}("${JSON_MEDIA_TYPE}")`);
    const argument = use.get("type");
    const own =
      argument?.kind === "type" && isVoid(argument.type)
        ? undefined
        : argument
          ? typeOfArgument(argument, use.scope)
          : type;
    if (!argument && !type) return [];
    return use.list.flatMap((item) =>
      use.texts(item).flatMap((text) => {
        const mediaType = /^re/.test(use.name) && !text.includes("/") ? MEDIA_SHORTHANDS.get(text) : text;
        const names = [...MEDIA_SHORTHANDS.keys()];
        if (mediaType === undefined)
          return (
            use.fail(
              `\`${text}\` is not a codec`,
              suggest(text, names, `use one of ${names.join(", ")}`),
              item.at,
              "unknown-codec",
            ) ?? []
          );
        if (!claims.claim(mediaType, item.at)) return [];
        const content = readContent(use, mediaType, own, context);
        const { reporter, declarations } = context;
        if (!isMediaType(mediaType))
          reporter.warning(
            "bad-media-type",
            `\`${mediaType}\` is not a media type; it is treated as \`*/*\``,
            item.at,
            { help: "write it as `type/subtype`" },
          );
        else if (hasUncheckedType(content, declarations.table)) {
          reporter.warning(
            "unchecked-body",
            `${mediaType} is passed on as ${content.codec === "text" ? "text" : "bytes"}; its type is not checked`,
            item.at,
            { help: "parse and check it in the handler" },
          );
        }
        return content;
      }),
    );
  });
}

function readContent(use: Use, mediaType: string, type: Type | undefined, { declarations }: Context): Content {
  const isCodec = (value: Json): value is Codec => CODECS.includes(value as Codec);
  const stated = use.checked(use.get("codec"), isCodec, `one of ${CODECS.join(", ")}`);
  const codec = stated ?? codecFor(mediaType, type, declarations.table);
  const isBytes = codec === "binary" && type && isOctets(declarations.resolve(type, use.at));
  return compact({
    mediaType,
    codec,
    type: isBytes ? undefined : type,
    encoding: use.object(use.get("encoding")),
    example: use.json(use.get("example")),
    examples: use.object(use.get("examples")),
    ...use.annotated(),
  });
}
