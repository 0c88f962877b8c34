import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type JsonObject } from "../../hir/json.js";
import { endOf, leadOf, type Piece, rebuildBlock, rebuildFlow } from "./collections.js";
import { isTerse, jsonManner, type Manner, yamlManner } from "./manner.js";
import { isReordered, pairItems, renamedKeys, withNewKeys } from "./pairing.js";
import { columnOf, type Entry, jsonTree, lineEnd, lineStart, type Written, yamlTree } from "./tree.js";

/** An entry that the new collection is to have. */
interface Wanted {
  source?: Entry;
  key?: string;
  old?: Json;
  /** Absent for a merge key, which stays as it is. */
  value?: Json;
}

const LONGEST_FLOW = 100;

/** Where a document's values are, and how it writes them. One serves any number of patches. */
export interface Layout {
  root: Written;
  manner: Manner;
}

/** Gives nothing if the text cannot be taken apart. */
export function layoutOf(text: string): Layout | undefined {
  const json = jsonTree(text);
  const root = json ?? yamlTree(text);
  return root && { root, manner: json ? jsonManner(text, root) : yamlManner(text, root) };
}

/** Changes a document that holds `old` into one that holds `next`, and keeps each character that need not change. */
export function patchText(text: string, old: Json, next: Json, layout = layoutOf(text)): string | undefined {
  if (!layout) return undefined;
  const { root, manner } = layout;
  const patch = new Patch(text, manner);
  const [from, to] = root.isFlow
    ? [root.start, root.end]
    : [lineStart(text, root.start), endOf(text, root.entries.at(-1) as Entry)];
  return text.slice(0, from) + patch.collection(root, from, old, next) + text.slice(to);
}

class Patch {
  readonly #text: string;
  readonly #manner: Manner;
  readonly #eol: string;
  /** What each anchor stands for in the new text, as far as that is written. */
  readonly #anchors = new Map<string | undefined, Json>();

  constructor(text: string, manner: Manner) {
    this.#text = text;
    this.#manner = manner;
    this.#eol = /\r?\n/.exec(text)?.[0] ?? "\n";
  }

  /** A map or a list that keeps some entries. A block runs from `from` to the end of its last line. */
  collection(node: Written, from: number, old: Json, next: Json): string {
    const text = this.#text;
    const wanted =
      Array.isArray(old) && Array.isArray(next)
        ? wantedItems(node, old, next)
        : this.#wantedFields(node, old as JsonObject, next as JsonObject);
    const pieces = wanted.map((entry, index): Piece => {
      const neighbour = (wanted[index - 1]?.source ?? wanted[index + 1]?.source ?? node.entries.at(-1)) as Entry;
      return {
        source: entry.source,
        text: entry.source ? this.#entry(entry.source, entry, node) : this.#fresh(entry, neighbour, node),
      };
    });
    if (pieces.length !== node.entries.length || pieces.some(({ source }, index) => source !== node.entries[index]))
      return node.isFlow
        ? rebuildFlow(text, node, pieces, this.#manner.colon === ":")
        : rebuildBlock(text, node, from, pieces, this.#eol);
    let position = from;
    const parts = node.entries.map((entry, index) => {
      const before = text.slice(position, entry.start);
      position = this.#endOf(entry, node);
      return before + pieces[index]?.text;
    });
    return parts.join("") + (node.isFlow ? text.slice(position, node.end) : "");
  }

  #wantedFields({ entries }: Written, old: JsonObject, next: JsonObject): Wanted[] {
    const merge = entries.find(({ key }) => key?.name === "<<" && key.isPlain);
    const inherited = merge && this.#inherited(merge.value, next);
    const renamed = new Map([...renamedKeys(old, next)].map(([key, was]) => [was, key]));
    const sources = new Map(
      entries.flatMap((entry) =>
        entry === merge && !inherited
          ? []
          : [[renamed.get(entry.key?.name ?? "") ?? entry.key?.name ?? "", entry] as const],
      ),
    );
    const isNew = (key: string): boolean =>
      !inherited || !Object.hasOwn(inherited, key) || !isDeepStrictEqual(inherited[key], next[key]);
    const kept = [...sources].flatMap(([key, entry]) => (entry === merge || Object.hasOwn(next, key) ? key : []));
    const ranks = new Map(Object.keys(next).map((key, index) => [key, index]));
    if (isReordered(old, next)) kept.sort((a, b) => (ranks.get(a) ?? -1) - (ranks.get(b) ?? -1));
    return withNewKeys(kept, [...(inherited ? ["<<"] : []), ...Object.keys(next)], isNew, true).map((key) => {
      const source = sources.get(key);
      return source && source === merge
        ? { source }
        : { source, key, old: source && old[source.key?.name ?? ""], value: next[key] };
    });
  }

  /** What a merge key brings in now. Nothing if that has a key too many, so that the merge has to go. */
  #inherited(value: Written, next: JsonObject): JsonObject | undefined {
    const maps = (value.kind === "list" ? value.entries.map((entry) => entry.value) : [value]).map(
      ({ kind, anchor }) => (kind === "alias" ? this.#anchors.get(anchor) : undefined),
    );
    const all = maps.every(isObject) ? Object.fromEntries(maps.reverse().flatMap(Object.entries)) : undefined;
    return all && Object.keys(all).every((key) => Object.hasOwn(next, key)) ? all : undefined;
  }

  #endOf(entry: Entry, parent: Written): number {
    return parent.isFlow ? entry.value.end : endOf(this.#text, entry);
  }

  #entry(entry: Entry, { key, old = null, value: next }: Wanted, parent: Written): string {
    const text = this.#text;
    const { value: node } = entry;
    const end = this.#endOf(entry, parent);
    if (next === undefined) return text.slice(entry.start, end);
    const head =
      entry.key && key !== entry.key.name
        ? this.#manner.key(key ?? "", parent.isFlow)
        : text.slice(entry.start, entry.key?.end ?? entry.start);
    const upTo = (offset: number): string => head + text.slice(entry.key?.end ?? entry.start, offset);
    const named = (result: string): string => {
      if (node.anchor !== undefined) this.#anchors.set(node.anchor, next);
      return result;
    };

    const restOfLine = parent.isFlow ? end : lineEnd(text, node.end);
    const below = text.slice(restOfLine, end);

    if (node.kind === "alias") {
      if (isDeepStrictEqual(this.#anchors.get(node.anchor), next)) return upTo(end);
    } else if (keepsEntries(node, old, next)) {
      const [first] = node.entries as [Entry];
      const from = node.isFlow ? node.start : leadOf(text, first, lineEnd(text, entry.start));
      return named(
        upTo(from) +
          this.collection(node, from, old, next) +
          text.slice(node.isFlow ? node.end : endOf(text, node.entries.at(-1) as Entry), end),
      );
    } else if (isDeepStrictEqual(old, next)) return named(upTo(end));
    else if (node.kind === "scalar" && !node.isTagged && (typeof next !== "object" || next === null)) {
      const style = typeof old === "string" ? node.style : undefined;
      const value = parent.isFlow
        ? this.#manner.inFlow(next, false, style)
        : this.#manner.inBlock(next, false, style).trimStart();
      const header = /^[|>]\S*([ \t]+#.*)/.exec(text.slice(node.start, node.end))?.[1];
      return named(upTo(node.start) + this.#placed(value, entry, header ?? text.slice(node.end, restOfLine)) + below);
    }
    const isOneLine = !text.slice(entry.start, node.end).includes("\n");
    const comment = isOneLine
      ? (/[ \t]+#.*/.exec(` ${text.slice(node.end, restOfLine)}`)?.[0].replace(/^ (?=\s)/, "") ?? "")
      : "";
    return this.#fresh({ key, value: next }, entry, parent, comment, head.startsWith("?") ? undefined : head) + below;
  }

  /** A new entry, written like its `neighbour`. */
  #fresh({ key, value = null }: Wanted, neighbour: Entry, parent: Written, comment = "", written?: string): string {
    const manner = this.#manner;
    const name = key === undefined ? undefined : written || manner.key(key, parent.isFlow);
    const isSpread = ({ start, end }: Written): boolean => this.#text.slice(start, end).includes("\n");
    const model = neighbour.value;
    const flat = manner.inFlow(value, false);
    const isLikeModel =
      model.isFlow === true &&
      model.entries.length > 0 &&
      !isSpread(model) &&
      flat.length <= LONGEST_FLOW &&
      (model.kind === "list") === Array.isArray(value);
    const isFlat = isLikeModel || isTerse(key);
    if (parent.isFlow)
      return this.#placed(
        (name === undefined ? "" : name + manner.colon) + (isFlat ? flat : manner.inFlow(value, isSpread(parent))),
        neighbour,
        "",
      );
    return this.#placed(
      (name === undefined ? "-" : `${name}:`) + (isFlat ? ` ${flat}` : manner.inBlock(value, name === undefined)),
      neighbour,
      comment,
    );
  }

  /** Indents new lines as far as an entry is. The `rest` of the old line goes on the first. */
  #placed(lines: string, { start }: Entry, rest: string): string {
    const text = this.#text;
    const margin = text.slice(lineStart(text, start), start);
    const indent = /^\s*$/.test(margin)
      ? margin
      : /^[\s-]*$/.test(margin)
        ? " ".repeat(columnOf(text, start))
        : (/^\s*/.exec(margin)?.[0] ?? "");
    const [first, ...others] = lines.split("\n");
    return [first + rest, ...others.map((line) => line && indent + line)].join(this.#eol);
  }
}

function wantedItems({ entries }: Written, old: Json[], next: Json[]): Wanted[] {
  return pairItems(old, next).map((index = -1, at) => ({ source: entries[index], old: old[index], value: next[at] }));
}

/** Whether a map or a list can be changed entry by entry. A tag may make of it something else than what is written. */
function keepsEntries({ kind, entries, isTagged }: Written, old: Json, next: Json): boolean {
  if (entries.length === 0 || isTagged) return false;
  return kind === "list"
    ? Array.isArray(old) && Array.isArray(next) && next.length > 0
    : isObject(old) && isObject(next) && Object.keys(next).length > 0;
}
