import { createRequire } from "node:module";
import type { Json } from "../hir/json.js";
import { SOURCE_LIMITS } from "./limits.js";
import { findInJson, type Wanted, yamlFinder } from "./positions.js";
import { type Tagged, templateTags } from "./template-tags.js";

// The parsers load on demand: plain JSON needs neither.
const require = createRequire(import.meta.url);
const yaml = (): typeof import("js-yaml") => require("js-yaml");
const jsonc = (): typeof import("jsonc-parser") => require("jsonc-parser");

export interface Parsed {
  value: Json;
  /** Fills in the positions of the wanted paths. */
  find(wanted: Wanted): void;
  tagged?: Tagged;
}

export interface Fault {
  code: string;
  message: string;
  offset: number;
  help: string;
}

export const TOO_DEEP = {
  code: "too-deep",
  message: `the document nests deeper than the limit of ${SOURCE_LIMITS.nesting} levels`,
  help: "move inner parts into components, and refer to them with $ref",
};

export function parseJson(text: string, faults: Fault[]): Parsed | undefined {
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
    if (++depth > SOURCE_LIMITS.nesting) throw { ...TOO_DEEP, offset };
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

export function parseYaml(text: string, faults: Fault[]): Parsed | undefined {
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
    if (/maxDepth/.test(error.reason)) faults.push({ ...TOO_DEEP, offset });
    else faults.push({ code: "bad-yaml", message: `invalid YAML: ${error.reason}`, offset, help });
  }
  return undefined;
}
