import type { Type } from "../hir/model.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import { toEcmaScript } from "./ecmascript.js";

interface PatternSite {
  pattern: string;
  at: Located;
  /** The type whose `pattern` it is; none for a pattern of property names. */
  holder: Type | undefined;
}

const sites = new WeakMap<Reporter, PatternSite[]>();

/** Warns of a pattern that cannot run. The place of any other is kept for `check`, which looks closer. */
export function checkPattern(pattern: string, at: Located, reporter: Reporter, holder?: Type): void {
  const { fault } = toEcmaScript(pattern);
  if (fault === undefined) {
    if (!sites.get(reporter)?.push({ pattern, at, holder })) sites.set(reporter, [{ pattern, at, holder }]);
    return;
  }
  const help = "write it in ECMAScript syntax";
  reporter.warning("bad-pattern", `this pattern ${fault}; it is not checked`, at, { help });
}

export function patternSites(reporter: Reporter): readonly PatternSite[] {
  return sites.get(reporter) ?? [];
}
