import { SOURCE_LIMITS } from "../source/limits.js";
import type { Leaf } from "./leaves.js";

/** What stands between two brackets. Each item ends with its own comma or semicolon, if it has one. */
export interface Group {
  /** The keyword of the definition whose body this is. */
  body?: string;
  open: Leaf;
  items: Node[][];
  close: Leaf;
}

export type Node = Leaf | Group;

/** The bracket that has no partner, which a macro must have hidden. */
export class Unbalanced extends Error {
  readonly leaf: Leaf;

  constructor(leaf: Leaf) {
    super("unbalanced brackets");
    this.leaf = leaf;
  }
}

const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);
const BODIES = ["module", "interface", "struct", "exception", "enum", "union", "bitmask", "bitset", "annotation"];
export const RAISES = ["raises", "getraises", "setraises"];
const BEFORE_BRACKET = [...RAISES, "case", "switch"];

export const isGroup = (node: Node | undefined): node is Group => node !== undefined && "items" in node;

export const firstLeaf = (node: Node): Leaf => (isGroup(node) ? node.open : node);

/** The text of a symbol or a keyword; a group goes by its opening bracket. */
export function textOf(node: Node | undefined): string {
  return node ? firstLeaf(node).text : "";
}

/** Whether a body lists values between commas, and not statements. */
export const listsValues = (body: string | undefined): boolean => body === "enum" || body === "bitmask";

/** The statements of a file, grouped by brackets alone: a macro may stand for anything else. */
export function statementsOf(leaves: readonly Leaf[]): Node[][] {
  let index = 0;
  const peek = (ahead = 0): Leaf => leaves[index + ahead] as Leaf;

  const readItems = (separator: string, depth: number): Node[][] => {
    const items: Node[][] = [];
    let item: Node[] = [];
    let angles = 0;
    while (peek().token.kind !== "end" && ![")", "]", "}"].includes(peek().text)) {
      const leaf = peek();
      const isShift = (leaf.text === "<" || angles === 0) && isDoubled(leaf, leaves[index - 1], peek(1));
      leaf.isSpaced = isSpaced(leaf, item, isShift);
      if (!isShift) angles = Math.max(0, angles + Number(leaf.text === "<") - Number(leaf.text === ">"));
      index++;
      item.push(
        CLOSERS.has(leaf.text) ? readGroup(leaf, separator === ";" ? bodyOf(leaf, item) : undefined, depth) : leaf,
      );
      const isEnd = leaf.text === separator || (leaf.macro === "statement" && peek().text !== ";");
      if (!isEnd || (angles > 0 && separator === ",")) continue;
      items.push(item);
      [item, angles] = [[], 0];
    }
    return item.length > 0 ? [...items, item] : items;
  };

  const readGroup = (open: Leaf, body: string | undefined, depth: number): Group => {
    if (depth > 3 * SOURCE_LIMITS.nesting) throw new Unbalanced(open);
    const items = readItems(body === undefined || listsValues(body) ? "," : ";", depth + 1);
    const close = peek();
    if (close.text !== CLOSERS.get(open.text)) throw new Unbalanced(open);
    index++;
    const first = items[0]?.[0];
    close.isSpaced = open.text === "{" && (first !== undefined || close.beside.length > 0);
    if (first) firstLeaf(first).isSpaced = open.text === "{";
    return { body, open, items, close };
  };

  const statements = readItems(";", 0);
  if (peek().token.kind !== "end") throw new Unbalanced(peek());
  return statements;
}

/** A brace in a statement opens a body, unless it is a value's. */
function bodyOf({ text }: Leaf, before: readonly Node[]): string | undefined {
  const keyword = before
    .map(textOf)
    .find((word, index) => BODIES.includes(word) && (word === "annotation") === (textOf(before[index - 1]) === "@"));
  const isValue = ["=", "default"].includes(textOf(before.at(-1))) && keyword === undefined;
  return text !== "{" || isValue ? undefined : (keyword ?? "struct");
}

/** Whether an angle bracket is one half of `<<` or `>>`. */
function isDoubled({ text, touches }: Leaf, before: Leaf | undefined, after: Leaf): boolean {
  return (
    (text === "<" || text === ">") && ((after.text === text && after.touches) || (before?.text === text && touches))
  );
}

const isWord = (node: Node | undefined): boolean =>
  node !== undefined && ["word", "name"].includes(firstLeaf(node).token.kind);

/** Whether the nodes end in the name of an annotation, which may have `-` and `::` in it. */
function endsInAnnotation(nodes: readonly Node[], at = nodes.length - 1): boolean {
  const joint = nodes[at - 1];
  if (!isWord(nodes[at]) || !joint) return false;
  if (textOf(joint) === "@") return true;
  return ["-", "::"].includes(textOf(joint)) && firstLeaf(joint).touches && endsInAnnotation(nodes, at - 2);
}

function isSpaced({ text, touches }: Leaf, item: readonly Node[], isShift: boolean): boolean {
  const [earlier, previous] = [item.at(-2), item.at(-1)];
  const last = isGroup(previous) ? previous.close.text : textOf(previous);
  if ([",", ";"].includes(text) || last === "@" || last === "::") return false;
  if (text === "<" || text === ">") return isShift && !(last === text && touches);
  if (last === "<") return textOf(earlier) === "<";
  if (last === "-" && !isGroup(previous) && previous?.touches && endsInAnnotation(item, item.length - 2)) return false;
  if (["-", "+", "~"].includes(last) && !endsOperand(earlier)) return false;
  if (text === "::") return !(isWord(previous) && touches);
  if (text === "-") return !(touches && endsInAnnotation(item));
  if (text === ":") return item.some((node, index) => BODIES.includes(textOf(node)) && index === item.length - 2);
  if (text === "(") return !isWord(previous) || (BEFORE_BRACKET.includes(last) && !endsInAnnotation(item));
  return text !== "[" || last === "default" || !(isWord(previous) || last === "]");
}

function endsOperand(node: Node | undefined): boolean {
  if (node === undefined || isGroup(node)) return node !== undefined;
  return node.token.kind !== "symbol" && !["case", "default"].includes(node.text);
}
