import type { Parameter } from "../hir/model.js";
import type { TypeTable } from "../hir/type-table.js";
import { X } from "./openapi.js";

const LITERAL = /^(?!\.\.?$)[\w.~-]+$/;

/** Whether a text is the form of a variable that spans segments: literals, `*` for any one, and a last `**` for several. */
export function isSegmentForm(form: unknown): form is string {
  if (typeof form !== "string" || form === "*") return false;
  return form
    .split("/")
    .every(
      (piece, index, { length }) => LITERAL.test(piece) || piece === "*" || (piece === "**" && index === length - 1),
    );
}

/** The form of a path variable that spans segments: as its extension states it, or as its pattern shows it. */
export function segmentsOf(
  { in: location, type, style, mediaType, extras }: Parameter,
  types: TypeTable,
): string | undefined {
  if (location !== "path" || style !== "simple" || mediaType !== undefined) return undefined;
  const form = extras?.[X.segments] ?? formOfPattern(types.field(type, "pattern"));
  return isSegmentForm(form) && ["string", "any"].includes(types.kindOf(type)) ? form : undefined;
}

/**
 * gRPC gateways write `shelves/*` as `shelves/[^/]+`. Only the literal shows that this is the name of a resource: where
 * a pattern has none, as in `[^/]+/[^/]+`, servers expect its slashes to be escaped.
 */
function formOfPattern(pattern = ""): string | undefined {
  if (!pattern.includes("/") || pattern.includes("*/")) return undefined;
  const pieces = pattern
    .replace(/^\^|\$$/g, "")
    .replace(/\[\^\\?\/\]\+/g, "\0")
    .split(/\\?\//)
    .map((piece) =>
      piece === "\0"
        ? "*"
        : /^\.[+*]$/.test(piece)
          ? "**"
          : /^([\w~-]|\\[.-])+$/.test(piece)
            ? piece.replaceAll("\\", "")
            : "",
    );
  return pieces.length > 1 && pieces.some((piece) => LITERAL.test(piece)) ? pieces.join("/") : undefined;
}
