import { SOURCE_LIMITS } from "./limits.js";

type Span = [start: number, end: number];

/** The paths whose positions are wanted, as a tree. A scan fills in the spans. */
export interface Wanted {
  children: Map<string, Wanted>;
  key?: Span;
  value?: Span;
}

interface Frame {
  wanted: Wanted | undefined;
  /** The next index of a list, or `undefined` in a mapping. */
  index: number | undefined;
}

/** Follows a stream of parser events through the tree of wanted paths. */
class Tracker {
  readonly #frames: Frame[] = [];
  #next: Wanted | undefined;

  constructor(root: Wanted) {
    this.#next = root;
  }

  key(name: () => string, span: Span): void {
    this.#next = this.#frames.at(-1)?.wanted?.children.get(name());
    if (this.#next) this.#next.key = span;
  }

  value(span: Span): Wanted | undefined {
    const frame = this.#frames.at(-1);
    const wanted = frame?.index === undefined ? this.#next : frame.wanted?.children.get(String(frame.index++));
    if (wanted) wanted.value = span;
    return wanted;
  }

  /** Says whether anything inside is wanted. */
  open(offset: number, list: boolean): boolean {
    const wanted = this.value([offset, offset + 1]);
    this.#frames.push({ wanted, index: list ? 0 : undefined });
    return wanted !== undefined && wanted.children.size > 0;
  }

  close(): void {
    this.#frames.pop();
  }
}

/** Scans text that is known to be JSON. Whatever holds no wanted path is skipped by counting brackets. */
export function findInJson(text: string, root: Wanted): void {
  const tracker = new Tracker(root);
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|\/\/.*|\/\*[\s\S]*?\*\/|[{}[\]]|[\w.+-]+/g;
  let skipped = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const first = text[match.index];
    if (first === "{" || first === "[") {
      if (skipped > 0 || !tracker.open(match.index, first === "[")) skipped++;
    } else if (first === "}" || first === "]") {
      if (skipped === 0 || --skipped === 0) tracker.close();
    } else if (skipped === 0 && first !== "/") {
      const span: Span = [match.index, token.lastIndex - (match[1]?.length ?? 0)];
      if (match[1]) tracker.key(() => JSON.parse(text.slice(...span)), span);
      else tracker.value(span);
    }
  }
}

export function findInYaml(text: string, root: Wanted, yaml: typeof import("js-yaml")): void {
  const { EVENT_ID, SCALAR_STYLE, getScalarValue, parseEvents } = yaml;
  const tracker = new Tracker(root);
  const expecting: ("key" | "value" | "item")[] = [];
  for (const event of parseEvents(text, { maxDepth: SOURCE_LIMITS.nesting })) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      if (expecting.pop()) tracker.close();
      continue;
    }
    const role = expecting.at(-1);
    if (role === "key" || role === "value") expecting[expecting.length - 1] = role === "key" ? "value" : "key";
    if (event.type === EVENT_ID.SCALAR) {
      const quote = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED ? 1 : 0;
      const span: Span = [Math.max(0, event.valueStart - quote), event.valueEnd + quote];
      if (role === "key") tracker.key(() => getScalarValue(text, event), span);
      else tracker.value(span);
    } else if (event.type === EVENT_ID.ALIAS) tracker.value([event.anchorStart - 1, event.anchorEnd]);
    else {
      tracker.open(event.start, event.type === EVENT_ID.SEQUENCE);
      expecting.push(event.type === EVENT_ID.SEQUENCE ? "item" : "key");
    }
  }
}
