import { stringifyJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import { fitsSegments } from "../templates.js";
import { encodeFields, encodeSimple, escapeComponent, join, type Styles, scalarText } from "./encode.js";
import { fromText } from "./from-text.js";
import { isForm, type Layout } from "./layout.js";
import { encodeForm, encodePairs } from "./pairs-write.js";
import { shapeOf } from "./shape.js";

/** Every style, parameters that have a media type, empty values in place of a default, and variables that span segments. */
export const styles: Styles = {
  standalone(given, layout, protect) {
    const { style, explode } = layout;
    const value = asDocument(given, layout);
    if (protect && style === "label") return `.${join(value, layout, protect, false, explode, explode ? "." : ",")}`;
    if (!protect || style !== "matrix") return encodeSimple(value, layout, protect);
    return encodeFields(value, layout, protect)
      .map(([name, text]) => (text === "" ? `;${name}` : `;${name}=${text}`))
      .join("");
  },
  pairs(given, layout) {
    const value = asDocument(given, layout);
    if (layout.in !== "querystring") return encodePairs(value, layout);
    return [isForm(layout) ? String(value) : escapeComponent(scalarText(value))];
  },
  isSentBlank(value, { default: fallback, mediaType, schema }, { engine, limits }) {
    if (fallback === undefined || mediaType !== undefined) return false;
    const isLike = (it: unknown): boolean => (value === null ? it === null : Array.isArray(it) && it.length === 0);
    return (
      isLike(value) && !isLike(fallback) && isLike(fromText("", shapeOf(engine.node(schema)), "parameter", limits))
    );
  },
  spans(value, { segments, anyForm }, subject) {
    const spans = segments !== undefined && fitsSegments(String(value), segments);
    if (segments !== undefined && !spans && !anyForm) throw new TypeError(`${subject} must have the form ${segments}`);
    return spans;
  },
};

/** The text of a parameter that has a media type. Any other value is for its style to write. */
function asDocument(value: unknown, layout: Layout): unknown {
  if (layout.mediaType === undefined) return value;
  if (isForm(layout)) return encodeForm(value);
  if (!isJsonType(layout.mediaType)) return scalarText(value);
  const json = stringifyJson(value);
  // A header is Latin-1 on the wire, and JSON can say anything in ASCII.
  const ascii = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return layout.in === "header" ? json.replace(/[\x7f-\uffff]/g, ascii) : json;
}
