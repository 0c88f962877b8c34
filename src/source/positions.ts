import type * as Yaml from "js-yaml";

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

/** Scans text that is known to be JSON. */
export function findInJson(text: string, root: Wanted): void {
  const tracker = new Tracker(root);
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|\/\/.*|\/\*[\s\S]*?\*\/|[{}[\]]|[\w.+-]+/g;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const first = text[match.index];
    if (first === "{" || first === "[") {
      if (!tracker.open(match.index, first === "[")) token.lastIndex = closingBracket(text, token.lastIndex);
    } else if (first === "}" || first === "]") tracker.close();
    else if (first !== "/") {
      const span: Span = [match.index, token.lastIndex - (match[1]?.length ?? 0)];
      if (match[1]) tracker.key(() => JSON.parse(text.slice(...span)), span);
      else tracker.value(span);
    }
  }
}

/** What stands between brackets. The bound keeps a long list from filling the stack of the regular expression. */
const FILLING = /(?:[^"/{}[\]]+|"[^"\\]*(?:\\.[^"\\]*)*"|\/\/.*|\/\*[\s\S]*?\*\/|["/]){0,1000}/y;

/** Where the object or the list ends that `start` is directly in. */
function closingBracket(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; ) {
    FILLING.lastIndex = at;
    FILLING.test(text);
    at = FILLING.lastIndex;
    const next = text[at];
    if (next === "{" || next === "[") depth++;
    else if (next !== "}" && next !== "]") continue;
    else if (depth-- === 0) return at;
    at++;
  }
  return text.length;
}

const STEP = { key: 0, value: 1, mapping: 2, list: 3, close: 4 } as const;

/** Keeps of a YAML parser's events what finding a place needs: parsing again is slow, and the events are large. */
export function yamlFinder(
  text: string,
  events: readonly Yaml.Event[],
  yaml: Omit<typeof Yaml, "default">,
): (root: Wanted) => void {
  const { EVENT_ID, SCALAR_STYLE, getScalarValue } = yaml;
  const tape = new Int32Array(events.length * 3);
  /** The keys whose text is not their name, by where they start. */
  const names = new Map<number, string>();
  const expecting: ("key" | "value" | "item")[] = [];
  let length = 0;
  const record = (step: number, start = 0, end = 0): void => {
    tape[length++] = step;
    tape[length++] = start;
    tape[length++] = end;
  };
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      if (expecting.pop()) record(STEP.close);
      continue;
    }
    const role = expecting.at(-1);
    if (role === "key" || role === "value") expecting[expecting.length - 1] = role === "key" ? "value" : "key";
    if (event.type === EVENT_ID.SCALAR) {
      const quote = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED ? 1 : 0;
      const start = Math.max(0, event.valueStart - quote);
      if (role === "key" && event.style !== SCALAR_STYLE.PLAIN) names.set(start, getScalarValue(text, event));
      record(role === "key" ? STEP.key : STEP.value, start, event.valueEnd + quote);
    } else if (event.type === EVENT_ID.ALIAS) record(STEP.value, event.anchorStart - 1, event.anchorEnd);
    else {
      record(event.type === EVENT_ID.SEQUENCE ? STEP.list : STEP.mapping, event.start);
      expecting.push(event.type === EVENT_ID.SEQUENCE ? "item" : "key");
    }
  }
  return replaying(text, tape.subarray(0, length), names);
}

function replaying(text: string, tape: Int32Array, names: ReadonlyMap<number, string>): (root: Wanted) => void {
  return (root) => {
    const tracker = new Tracker(root);
    for (let at = 0; at < tape.length; at += 3) {
      const step = tape[at];
      const span: Span = [tape[at + 1] ?? 0, tape[at + 2] ?? 0];
      if (step === STEP.key) tracker.key(() => names.get(span[0]) ?? text.slice(...span), span);
      else if (step === STEP.value) tracker.value(span);
      else if (step === STEP.close) tracker.close();
      else tracker.open(span[0], step === STEP.list);
    }
  };
}
