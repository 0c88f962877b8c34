import type { Leaf } from "./leaves.js";
import { INDENT, Page } from "./page.js";
import { firstLeaf, type Group, isGroup, listsValues, type Node, RAISES, statementsOf, textOf } from "./tree.js";

const WIDTH = 120;
/** The words after which a declaration may have more annotations. */
const MIDDLES = ["in", "out", "inout", "typedef"];

/** Lays out a file's leaves in the one style. Throws `Unbalanced`. */
export function layOut(leaves: readonly Leaf[]): string {
  const layout = new Layout();
  layout.statements(statementsOf(leaves), 0, "module");
  layout.page.startLine(leaves.at(-1) as Leaf, 0, "last");
  return layout.page.toString();
}

/** A line that the first leaf of some nodes is to start. */
type Start = (leaf: Leaf) => void;

class Layout {
  readonly page = new Page();
  readonly #widths = new Map<Group, number>();

  /** One that takes several lines is set apart by empty ones, except among the cases of a union. */
  statements(items: readonly Node[][], indent: number, body: string): void {
    const { page } = this;
    let wasTall = false;
    for (const [index, nodes] of items.entries()) {
      let [setApart, firstLine]: [(() => void) | undefined, number] = [undefined, 0];
      const start: Start = (leaf) => {
        setApart = page.startLine(leaf, indent, index === 0 && indent > 0 ? "inner" : "kept");
        firstLine = page.lines;
      };
      if (body === "union") this.#case(nodes, indent, start);
      else this.#declaration(nodes, indent, start, body);
      const { above, isApart } = firstLeaf(nodes[0] as Node);
      const isTall = page.lines > firstLine || (above.at(-1)?.isVerbatim === false && !isApart);
      if ((isTall || wasTall) && index > 0 && body !== "union" && !listsValues(body))
        (setApart as (() => void) | undefined)?.();
      wasTall = isTall;
    }
  }

  #case(nodes: readonly Node[], indent: number, start: Start): void {
    const colon = nodes.findIndex((node) => textOf(node) === ":");
    if (colon < 0 || colon === nodes.length - 1) return this.#declaration(nodes, indent, start);
    this.#declaration(nodes.slice(0, colon + 1), indent, start);
    const rest = nodes.slice(colon + 1);
    const inner = rest.some((node) => textOf(node) === ":") ? indent : indent + INDENT;
    this.#case(rest, inner, this.#lineAt(inner));
  }

  /** Annotations fill lines, and the declaration joins them. Those of a method or of what holds methods each get a line. */
  #declaration(nodes: readonly Node[], indent: number, start: Start, within?: string): void {
    const { page } = this;
    const phrases = phrasesOf(nodes);
    const head = phrases.at(-1) ?? [];
    const body = head.find((node): node is Group => isGroup(node) && node.body !== undefined)?.body;
    const isMethod =
      within === "interface" && !body && !nodes.some((node) => ["typedef", "const"].includes(textOf(node)));
    const isStacked = isMethod || body === "interface" || body === "module";
    let wasTall = false;
    for (const [index, phrase] of phrases.entries()) {
      const joins =
        !isStacked &&
        !wasTall &&
        !firstLeaf(phrase[0] as Node).breaks &&
        page.column + 1 + this.#width(phrase) <= WIDTH;
      let firstLine = 0;
      this.#line(phrase, indent, (leaf) => {
        if (index === 0) start(leaf);
        else if (joins && !(body && phrase === head)) page.add(leaf, indent);
        else page.startLine(leaf, indent);
        firstLine = page.lines;
      });
      wasTall = page.lines > firstLine;
    }
  }

  /** Nodes in a row. Where they do not fit, brackets open up, and a list of exceptions gets a line of its own. */
  #line(nodes: readonly Node[], outer: number, start: Start): void {
    const { page } = this;
    let indent = outer;
    let isOpened = false;
    for (const [index, node] of nodes.entries()) {
      const leaf = firstLeaf(node);
      if (index === 0) start(leaf);
      else if (
        isRaises(nodes, index) &&
        !isOpened &&
        !this.#fits(nodes, index, page.column + 1 + this.#width(nodes.slice(index, index + 2)), 2)
      ) {
        indent = outer + INDENT;
        page.startLine(leaf, indent);
      } else if (isJoined(nodes, index)) page.startLine(leaf, nodes.every(isText) ? indent : indent + INDENT);
      else page.add(leaf, indent + INDENT);
      if (!isGroup(node)) continue;
      const { lines } = page;
      this.#group(
        node,
        indent,
        this.#fits(nodes, index, page.column - 1 + this.#width([node]), 1),
        textOf(nodes[0]) === "@",
      );
      isOpened = page.lines > lines;
    }
  }

  /** Whether there is room after `column` for what follows `count` nodes, as far as the line cannot break before it. */
  #fits(nodes: readonly Node[], index: number, column: number, count: number): boolean {
    let end = column;
    for (let at = index + count; at < nodes.length && end <= WIDTH; at++) {
      const leaf = firstLeaf(nodes[at] as Node);
      if (leaf.breaks || isRaises(nodes, at)) break;
      end += leaf.text.length + Number(leaf.isSpaced);
      if (isGroup(nodes[at])) break;
    }
    return end <= WIDTH;
  }

  /** All of a group after its opening bracket. */
  #group(group: Group, indent: number, fits: boolean, mayHug: boolean): void {
    const { page } = this;
    const { body, items, close } = group;
    const inner = indent + INDENT;
    const isFlat =
      items.length === 0
        ? !close.breaks
        : body === undefined && (fits || isAtom(group) || (mayHug && this.#hugs(group, inner)));
    if (isFlat) {
      for (const item of items) this.#line(item, indent, (leaf) => page.add(leaf, inner));
      return page.add(close, indent);
    }
    if (body === undefined) for (const item of items) this.#declaration(item, inner, this.#lineAt(inner));
    else this.statements(items, inner, body);
    page.startLine(close, indent, body === undefined || items.length === 0 ? "none" : "last");
  }

  /** A last argument that is a long list or object opens on the line of the call. */
  #hugs({ items, close }: Group, inner: number): boolean {
    const nodes = items.flat();
    const last = nodes.pop();
    if (!isGroup(last) || last.open.text === "(" || last.open.breaks || close.breaks) return false;
    const isLead = nodes.length === 0 || !firstLeaf(nodes[0] as Node).breaks;
    return (
      isLead && inner + this.#width(items.at(-1) ?? []) > WIDTH && this.page.column + this.#width(nodes) + 2 <= WIDTH
    );
  }

  #lineAt(indent: number): Start {
    return (leaf) => void this.page.startLine(leaf, indent);
  }

  /** The width of nodes on one line; infinite if they cannot share one. */
  #width(nodes: readonly Node[]): number {
    let width = 0;
    for (const [index, node] of nodes.entries()) {
      const leaf = firstLeaf(node);
      if (index > 0) width += leaf.breaks || isJoined(nodes, index) ? Infinity : Number(leaf.isSpaced);
      width += isGroup(node) ? this.#groupWidth(node) : leaf.text.length;
    }
    return width;
  }

  #groupWidth(group: Group): number {
    const { body, open, items, close } = group;
    const isOpen = (body !== undefined && items.length > 0) || textOf(items.at(-1)?.at(-1)) === ",";
    const width = this.#widths.get(group) ?? (isOpen ? Infinity : this.#width([open, ...items.flat(), close]));
    this.#widths.set(group, width);
    return width;
  }
}

/** Cuts a declaration after each annotation that leads it. */
function phrasesOf(nodes: readonly Node[]): Node[][] {
  const phrases: Node[][] = [];
  let start = 0;
  for (;;) {
    const at = start + Number(MIDDLES.includes(textOf(nodes[start])));
    if (at + 1 < nodes.length && firstLeaf(nodes[at] as Node).macro === "annotation") {
      phrases.push(nodes.slice(start, at + 1));
      start = at + 1;
      continue;
    }
    if (textOf(nodes[at]) !== "@" || (textOf(nodes[at + 1]) === "annotation" && textOf(nodes[at + 3]) === "{")) break;
    let end = at + 2;
    while (["-", "::"].includes(textOf(nodes[end])) && firstLeaf(nodes[end] as Node).touches) end += 2;
    if (textOf(nodes[end]) === "(") end++;
    if (end >= nodes.length) break;
    phrases.push(nodes.slice(start, end));
    start = end;
  }
  return [...phrases, nodes.slice(start)];
}

const isString = (node: Node | undefined): boolean => node !== undefined && firstLeaf(node).token.kind === "string";
const isText = (node: Node): boolean => isString(node) || textOf(node) === ",";

/** The pieces of a joined string each get a line. */
const isJoined = (nodes: readonly Node[], index: number): boolean =>
  isString(nodes[index]) && isString(nodes[index - 1]);

const isRaises = (nodes: readonly Node[], index: number): boolean =>
  index > 1 && RAISES.includes(textOf(nodes[index])) && textOf(nodes[index + 1]) === "(";

/** Opening up brackets around one number or name gains nothing. */
function isAtom({ items, close }: Group): boolean {
  const [only, other] = items.flat();
  return only !== undefined && !other && !isGroup(only) && !isString(only) && !only.breaks && !close.breaks;
}
