import { createRequire } from "node:module";
import type { Json } from "../hir/json.js";
import { locatedAt, type Reporter } from "./diagnostics.js";
import { SOURCE_LIMITS } from "./limits.js";
import { Node } from "./node.js";
import { findInJson, type Wanted, yamlFinder } from "./positions.js";
import type { Place, SourceFile } from "./source-file.js";
import { reportTags, type Tagged, templateTags } from "./template-tags.js";

// The parsers load on demand: plain JSON needs neither.
const require = createRequire(import.meta.url);
const yaml = (): typeof import("js-yaml") => require("js-yaml");
const jsonc = (): typeof import("jsonc-parser") => require("jsonc-parser");

interface Parsed {
  value: Json;
  /** Fills in the positions of the wanted paths. */
  find(wanted: Wanted): void;
  tagged?: Tagged;
}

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

interface Fault {
  code: string;
  message: string;
  offset: number;
  help: string;
}

const TOO_DEEP = {
  code: "too-deep",
  message: `the document nests deeper than the limit of ${SOURCE_LIMITS.nesting} levels`,
};
const FLATTEN = "move inner parts into components, and refer to them with $ref";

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

function parseJson(text: string, faults: Fault[]): Parsed | undefined {
  let value: Json | undefined;
  try {
    value = JSON.parse(text);
  } catch {
    value = parseLenientJson(text, faults);
  }
  return value === undefined ? undefined : { value, find: (wanted) => findInJson(text, wanted) };
}

/** Reads comments and trailing commas, or says where the text stops being JSON. */
function parseLenientJson(text: string, faults: Fault[]): Json | undefined {
  const { visit, printParseErrorCode, stripComments } = jsonc();
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > SOURCE_LIMITS.nesting) throw { ...TOO_DEEP, offset, help: FLATTEN };
  };
  const onError = (error: number, offset: number): void => {
    const problem = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const help = "mend the JSON here; a comma, quote or bracket may be missing just before";
    throw { code: "bad-json", message: `invalid JSON: ${problem}`, offset, help };
  };
  const leave = (): void => void depth--;
  try {
    const visitor = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave, onError };
    visit(text, visitor, { allowTrailingComma: true });
    return JSON.parse(stripComments(text, " ").replace(/("[^"\\]*(?:\\.[^"\\]*)*")|,(?=\s*[\]}])/g, "$1"));
  } catch (fault) {
    if (!(fault instanceof Error)) faults.push(fault as Fault);
    else faults.push({ code: "bad-json", message: `invalid JSON: ${fault.message}`, offset: 0, help: "mend the JSON" });
    return undefined;
  }
}

function parseYaml(text: string, faults: Fault[]): Parsed | undefined {
  const { parseEvents, constructFromEvents, CORE_SCHEMA, mergeTag, YAMLException } = yaml();
  try {
    const events = parseEvents(text, { maxDepth: SOURCE_LIMITS.nesting });
    const tagged: Tagged = new Map();
    const schema = CORE_SCHEMA.withTags(mergeTag, ...templateTags(yaml(), tagged));
    const documents = constructFromEvents(events, {
      source: text,
      schema,
      maxTotalMergeKeys: SOURCE_LIMITS.aliasExpansion,
    });
    const [first = null, ...others] = documents.filter((document) => document !== null);
    if (others.length === 0) return { value: first as Json, find: yamlFinder(text, events, yaml()), tagged };
    const offset = Math.max(0, text.lastIndexOf("\n---") + 1);
    faults.push({
      code: "bad-yaml",
      message: "the file holds several YAML documents",
      offset,
      help: "keep one per file",
    });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = error.mark?.position ?? 0;
    const help = "mend the YAML here; check the indentation, and quote text that has `: ` or `#` in it";
    if (/maxDepth/.test(error.reason)) faults.push({ ...TOO_DEEP, offset, help: FLATTEN });
    else faults.push({ code: "bad-yaml", message: `invalid YAML: ${error.reason}`, offset, help });
  }
  return undefined;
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
    } else if (depth > SOURCE_LIMITS.nesting) fault = { ...TOO_DEEP, help: FLATTEN };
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
