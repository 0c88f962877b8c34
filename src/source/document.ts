import type { Json } from "../hir/json.js";
import { locatedAt, type Reporter } from "./diagnostics.js";
import { SOURCE_LIMITS } from "./limits.js";
import { Node } from "./node.js";
import { type Fault, type Parsed, parseJson, parseYaml, TOO_DEEP } from "./parsers.js";
import type { Wanted } from "./positions.js";
import type { Place, SourceFile } from "./source-file.js";
import { reportTags } from "./template-tags.js";

/** A parsed JSON or YAML file. Positions are worked out only for the paths that a diagnostic asks about, in one scan. */
export class DataDocument {
  readonly file: SourceFile;
  readonly url: URL;
  readonly root: Node;
  readonly #find: Parsed["find"];
  readonly #wanted: Wanted = { children: new Map() };
  #scanned = false;

  constructor(file: SourceFile, url: URL, { value, find }: Parsed) {
    this.file = file;
    this.url = url;
    this.root = new Node(value, this);
    this.#find = find;
  }

  locate(path: readonly string[], part: "key" | "value"): () => Place {
    const trail = [this.#wanted];
    let wanted = this.#wanted;
    for (const key of path) {
      const next = wanted.children.get(key) ?? { children: new Map() };
      wanted.children.set(key, next);
      wanted = next;
      trail.push(next);
    }
    this.#scanned = false;
    return () => {
      if (!this.#scanned) this.#find(this.#wanted);
      this.#scanned = true;
      const nearest = trail.findLast(({ key, value }) => key ?? value);
      const [start, end] = (nearest === wanted && wanted[part]) || (nearest?.key ?? nearest?.value ?? [0, 1]);
      return this.file.place(start, end);
    };
  }
}

/** Parses by content, whatever the file is called. */
export function parseDocument(file: SourceFile, url: URL, reporter: Reporter): DataDocument | undefined {
  const faults: Fault[] = [];
  const isJson = /^\s*([{[]|\/[/*])/.test(file.text.slice(0, 4096));
  let parsed = isJson ? parseJson(file.text, faults) : parseYaml(file.text, faults);
  if (isJson && /\.ya?ml$/i.test(url.pathname)) parsed ??= parseYaml(file.text, []);
  if (!parsed) {
    for (const { code, message, offset, help } of faults) {
      reporter.error(code, message, locatedAt(file.place(offset)), { help });
    }
    return undefined;
  }
  const document = new DataDocument(file, url, parsed);
  if (!withinLimits(document, reporter)) return undefined;
  if (parsed.tagged?.size) reportTags(document.root, parsed.tagged, reporter);
  return document;
}

/** Walks the document as aliases expand it, so that no later stage meets a cycle, a bomb or an infinite number. */
function withinLimits(document: DataDocument, reporter: Reporter): boolean {
  let budget = document.file.text.length + SOURCE_LIMITS.aliasExpansion;
  let fault: Omit<Fault, "offset"> | undefined;
  const path: string[] = [];
  const fits = (value: Json | undefined, depth: number): boolean => {
    if (--budget < 0) {
      const message = `YAML aliases expand past the limit of ${SOURCE_LIMITS.aliasExpansion} values`;
      fault = { code: "too-many-aliases", message, help: "use $ref in place of nested aliases" };
    } else if (depth > SOURCE_LIMITS.nesting) fault = TOO_DEEP;
    if (fault) return false;
    if (typeof value !== "object" || value === null) return true;
    const holder = value as Record<string, Json>;
    for (const key in holder) {
      const child = holder[key];
      if (typeof child === "number" && !Number.isFinite(child)) holder[key] = nearestFinite(child);
      if (!fits(child, depth + 1)) return path.unshift(key) < 0;
    }
    return true;
  };
  fits(document.root.value, 0);
  if (fault)
    reporter.error(fault.code, fault.message, { locate: () => document.locate(path, "key") }, { help: fault.help });
  return !fault;
}

/** JSON has no infinities; the largest finite number bounds the same values. */
function nearestFinite(value: number): Json {
  return Number.isNaN(value) ? "NaN" : Math.sign(value) * Number.MAX_VALUE;
}
