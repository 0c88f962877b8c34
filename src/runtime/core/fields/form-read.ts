import type { ContentDescriptor } from "../descriptors.js";
import { parseJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import type { Limits } from "../limits.js";
import { own } from "../records.js";
import { formPath, insertAt, oneOrMany } from "./brackets.js";
import { decodeAmong } from "./decode.js";
import { toField } from "./field.js";
import { type Text, Typed } from "./from-text.js";
import { isStyled } from "./layout.js";
import { decodeForm, parseQuery } from "./pairs.js";
import type { Shape } from "./shape.js";

type Encoding = ContentDescriptor["encoding"];

/** A property with no style of its own is read from its name, from brackets, or as an exploded object. */
export function decodeFormText(text: string, shape: Shape, encoding: Encoding, limits: Limits): Text {
  const pairs = parseQuery(text, limits);
  const around = { pairs, decode: decodeForm, limits, taken: shape.names };
  const tree = new Map<string, Text>();
  const used = new Set<string>();
  const paths = new Map([...pairs.keys()].map((key) => [key, formPath(key, shape)]));
  const bracketed = new Set(
    [...paths].flatMap(([key, [name = "", below]]) =>
      below === undefined || shape.anyProperty(name).names.has(key) ? [] : name,
    ),
  );
  for (const name of shape.names) {
    const styled = own(encoding, name);
    const property = shape.anyProperty(name);
    const values = pairs.get(name);
    let value: Text | undefined;
    if (bracketed.has(name)) continue;
    if (!isStyled(styled) && values && isJsonType(styled?.mediaType ?? "")) {
      value = oneOrMany(values.map((raw) => new Typed(parseJson(decodeForm(raw), shape.node.engine.bigint, limits))));
      used.add(name);
    } else if (isStyled(styled) ? styled?.style !== "deepObject" : !values && property.names.size > 0) {
      const spreads = !values && [...property.names].some((key) => !shape.names.has(key));
      if (values || spreads) value = decodeAmong(toField(name, "query", styled ?? {}, property), around, used);
    }
    if (value !== undefined) tree.set(name, value);
  }
  for (const [name, values] of pairs) {
    if (used.has(name) && (tree.has(name) || !shape.names.has(name))) continue;
    insertAt(tree, paths.get(name) ?? [name], values.map(decodeForm), limits);
  }
  return tree;
}
