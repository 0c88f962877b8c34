import { type Node as JsonNode, parseTree } from "jsonc-parser";
import {
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseDocument,
  type Scalar,
} from "yaml";

/** Where a value of a JSON or YAML document is written. An anchor or a tag stands before `start`. */
export interface Written {
  kind: "map" | "list" | "scalar" | "alias" | "empty";
  start: number;
  end: number;
  /** It is between brackets. */
  isFlow?: boolean;
  /** The name that it has or, for an alias, that it refers to. */
  anchor?: string;
  isTagged?: boolean;
  style?: Scalar.Type;
  entries: Entry[];
}

/** A key and its value, or an item with its dash. */
export interface Entry {
  start: number;
  key?: { name: string; end: number; isPlain: boolean };
  value: Written;
}

export function jsonTree(text: string): Written | undefined {
  const convert = ({ type, offset: start, length, children = [] }: JsonNode): Written => ({
    kind: type === "object" ? "map" : type === "array" ? "list" : "scalar",
    start,
    end: start + length,
    isFlow: true,
    entries: children.map((child): Entry => {
      const [key, value = child] = child.type === "property" ? (child.children ?? []) : [];
      return {
        start: child.offset,
        key: key && { name: key.value, end: key.offset + key.length, isPlain: false },
        value: convert(value),
      };
    }),
  });
  const errors: [] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  return root && errors.length === 0 ? convert(root) : undefined;
}

export function yamlTree(text: string): Written | undefined {
  const { contents, errors } = parseDocument(text, {
    keepSourceTokens: true,
    uniqueKeys: false,
    version: "1.2",
    schema: "core",
    prettyErrors: false,
  });
  const startOf = (tokens: readonly CST.SourceToken[] = []): number | undefined =>
    tokens.find(({ type }) => ["seq-item-ind", "explicit-key-ind", "anchor", "tag"].includes(type))?.offset;

  const convert = (node: ParsedNode | null, fallback: number): Written => {
    if (!node) return { kind: "empty", start: fallback, end: fallback, entries: [] };
    const [start, end] = node.range;
    if (isAlias(node)) return { kind: "alias", start, end, anchor: node.source, entries: [] };
    const common = { start, anchor: node.anchor, isTagged: node.tag !== undefined };
    if (isScalar(node))
      return {
        ...common,
        kind: start === end ? "empty" : "scalar",
        end: scalarEnd(text.slice(start, end), start),
        style: node.type,
        entries: [],
      };
    const tokens: CST.CollectionItem[] = (node.srcToken?.items ?? []).filter(
      (item) => item.value ?? startOf(item.start) !== undefined,
    );
    const entries = isMap(node)
      ? node.items.map(convertPair)
      : node.items.map((item, index): Entry => {
          const value = convert(item as ParsedNode, start);
          return { start: startOf(tokens[index]?.start) ?? value.start, value };
        });
    const isFlow = node.flow === true;
    return {
      ...common,
      kind: isSeq(node) ? "list" : "map",
      isFlow,
      start: isFlow ? start : (entries[0]?.start ?? start),
      end: isFlow ? end : (entries.at(-1)?.value.end ?? end),
      entries,
    };
  };
  const convertPair = ({ key, value, srcToken }: Pair<ParsedNode, ParsedNode | null>): Entry => ({
    start: startOf(srcToken?.start) ?? key.range[0],
    key: {
      name: String(isScalar(key) ? key.value : key),
      end: key.range[1],
      isPlain: isScalar(key) && key.type === "PLAIN",
    },
    value: convert(value, key.range[1]),
  });
  return errors.length === 0 && contents ? convert(contents, 0) : undefined;
}

/** The empty lines after a block of text are not part of it, unless its header says to keep them. */
function scalarEnd(source: string, start: number): number {
  return start + source.replace(/^[|>]\d?\+/.test(source) ? /\r?\n$/ : /(?<![\r\n][ \t]*)(\r?\n[ \t]*)+$/, "").length;
}

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : Math.max(offset, end - Number(text[end - 1] === "\r"));
}

export const columnOf = (text: string, offset: number): number => offset - lineStart(text, offset);
