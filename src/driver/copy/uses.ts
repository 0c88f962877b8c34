import { RUNTIME_FOLDER } from "../../targets/target.js";
import { hasSource } from "./sources.js";

/** What generated files ask of the runtime's copy. */
export interface Uses {
  /** The names that are used of each entry point. */
  entries: Map<string, Set<string>>;
  /** Whether a router has a security scheme. */
  verifiers: boolean;
}

const IMPORT = new RegExp(
  String.raw`^(?:import|export) (?:type )?(\* as runtime|\{[^}]*\}) from "\.\.?/${RUNTIME_FOLDER}/v1/([\w-]+)`,
  "gm",
);

/** Read off the text, because a folder's other modules may come from other runs. */
export function usesOf(generated: readonly string[]): Uses {
  const entries = new Map<string, Set<string>>();
  for (const text of generated) {
    for (const [, clause = "", entry = ""] of text.matchAll(IMPORT)) {
      if (!hasSource(`v1/${entry}`)) continue;
      const names = clause[0] === "*" ? text.match(/(?<=\bruntime\.)\w+/g) : clause.match(/\w+/g);
      entries.set(entry, new Set([...(entries.get(entry) ?? []), ...(names ?? [])]));
    }
  }
  return {
    entries,
    verifiers:
      generated.some((text) => text.includes(RUNTIME_FOLDER) && text.includes("runtime.Verifier<")) &&
      entries.has("koa"),
  };
}
