import { isCollection, isMap, isScalar, isSeq, type Scalar } from "yaml";
import { isObject, type Json } from "../../hir/json.js";
import { isText, toYaml, type YamlStyle } from "../../source/yaml-text.js";
import { X } from "../../vocabulary/openapi.js";
import { columnOf, lineStart, type Written } from "./tree.js";

/** Writes new values as a document writes its own. Lines after the first are indented as if the first were not. */
export interface Manner {
  key(name: string, isFlow?: boolean): string;
  /** What goes between a key and its value in brackets. */
  colon: string;
  /** A value between brackets. With `isSpread`, it may take several lines. */
  inFlow(value: Json, isSpread: boolean, style?: Scalar.Type): string;
  /** All that follows a key's colon or, for an item, its dash. */
  inBlock(value: Json, isItem: boolean, style?: Scalar.Type): string;
}

/** Nobody reads the names of a method's arguments in OpenAPI, so they take one line. */
export const isTerse = (key: string | undefined): boolean => key === X.signature;

export function jsonManner(text: string, root: Written): Manner {
  const [first] = root.entries;
  const unit =
    first && first.start > lineStart(text, first.start) && lineStart(text, first.start) > root.start
      ? text.slice(lineStart(text, first.start), first.start)
      : "";
  const colon = first?.key
    ? text.slice(first.key.end, first.value.start).replace(/[^ :]/g, "").replace(/ +/g, " ")
    : ": ";
  const inFlow = (value: Json, isSpread: boolean): string => {
    if (isSpread && unit !== "") return JSON.stringify(value, null, unit);
    if (colon === ":") return JSON.stringify(value);
    return JSON.stringify(value, null, 1)
      .replace(/\[\n */g, "[")
      .replace(/\n *\]/g, "]")
      .replace(/\n */g, " ");
  };
  return { key: (name) => JSON.stringify(name), colon, inFlow, inBlock: (value) => inFlow(value, true) };
}

export function yamlManner(text: string, root: Written): Manner {
  const votes = { single: 0, bareNumbers: 0, indentSeq: 0, padding: 0, flowLists: 0 };
  let indent: number | undefined;
  const survey = (node: Written): void => {
    if (node.style?.startsWith("QUOTE")) votes.single += node.style === "QUOTE_SINGLE" ? 1 : -1;
    if (node.isFlow && node.kind === "map" && node.entries.length > 0)
      votes.padding += text[node.start + 1] === " " ? 1 : -1;
    if (node.kind === "list" && node.entries[0]?.value.kind === "scalar") votes.flowLists += node.isFlow ? 1 : -1;
    for (const { start, key, value } of node.entries) {
      const step =
        key && !value.isFlow && value.entries.length > 0
          ? columnOf(text, value.start) - columnOf(text, start)
          : undefined;
      if (key && /^\d+$/.test(key.name)) votes.bareNumbers += key.isPlain ? 1 : -1;
      if (step !== undefined && value.kind === "list") votes.indentSeq += step > 0 ? 1 : -1;
      else if (step) indent ??= step;
      survey(value);
    }
  };
  survey(root);

  const write = (value: unknown, isFlow: boolean, style?: Scalar.Type): string => {
    const terse = new Set<unknown>();
    const adjust: YamlStyle["adjust"] = (node, role) => {
      if (isMap(node))
        for (const { key, value: held } of node.items) if (isText(key) && isTerse(key.value)) terse.add(held);
      const isShortList =
        isSeq(node) &&
        role !== null &&
        votes.flowLists > 0 &&
        node.items.every((it) => isScalar(it) && /^.{0,40}$/.test(String(it.value)));
      if (isCollection(node)) node.flow = isFlow || node.items.length === 0 || isShortList || terse.has(node);
      else if (isText(node) && role === "key" && votes.bareNumbers > 0 && /^[1-9]\d\d$/.test(node.value))
        (node as Scalar).value = Number(node.value);
      else if (isText(node) && isFlow && node.value.includes("\n")) node.type = "QUOTE_DOUBLE";
      else if (
        isText(node) &&
        role !== "key" &&
        style !== "PLAIN" &&
        !(style === "QUOTE_SINGLE" && node.value.includes("\n"))
      )
        node.type = style;
    };
    const options = {
      indent: indent ?? 2,
      indentSeq: votes.indentSeq >= 0,
      singleQuote: votes.single > 0 || null,
      flowCollectionPadding: votes.padding >= 0,
    };
    return toYaml(value, { ...options, adjust, lineWidth: style === "BLOCK_FOLDED" ? 100 : 0 }).slice(0, -1);
  };
  return {
    key: (name, isFlow = false) => write({ [name]: 0 }, isFlow).replace(isFlow ? /^\{ ?|: 0 ?\}$/g : /: 0$/, ""),
    colon: ": ",
    inFlow: (value, _, style) => write([value], true, style).replace(/^\[ ?| ?\]$/g, ""),
    inBlock: (value, isItem, style) =>
      isItem
        ? write([value], false, style).slice(1)
        : write({ k: value }, false, isObject(value) ? undefined : style).slice(2),
  };
}
