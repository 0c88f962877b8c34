import type { Hir, Type } from "../hir/model.js";
import { TypeTable } from "../hir/type-table.js";
import { allOperations, forEachChild, isInPlace, referencesOf, typesOfOperation } from "../hir/walk.js";
import type { Located, Reporter } from "../source/diagnostics.js";
import { toEcmaScript } from "./ecmascript.js";
import { type Growth, growthOf } from "./growth.js";
import { patternSites } from "./usable.js";

const UNLIMITED = Number.POSITIVE_INFINITY;
/** Past these lengths even the mildest pattern of a kind takes more than about a tenth of a second. */
const LONGEST: Record<Growth, number> = { exponential: 24, polynomial: 10_000, linear: UNLIMITED };

const isSlow = (growth: Growth, longest: number): boolean => longest > LONGEST[growth];

/** Warns of each pattern that can backtrack on a text which no `maxLength` keeps short. `file` is for one with no place. */
export function warnOfSlowPatterns(hir: Hir, reporter: Reporter, file: Located): void {
  const sites = patternSites(reporter);
  for (const [pattern, longest] of longestTexts(hir)) {
    const growth = isSlow("exponential", longest) ? growthOf(toEcmaScript(pattern).source ?? "") : "linear";
    if (!isSlow(growth, longest)) continue;
    const places = sites.filter(
      (site) => site.pattern === pattern && isSlow(growth, site.holder?.maxLength ?? UNLIMITED),
    );
    const message = `the pattern \`${pattern}\` can backtrack in ${growth} time, so that one request stalls the server`;
    for (const { at, holder } of places.length > 0 ? places : [{ at: file, holder: {} }]) {
      const bound = `; failing that, a maximum length well below ${LONGEST[growth]} limits the harm`;
      const help = `anchor it with ^ and write it so that a text matches in one way only${holder ? bound : ""}`;
      reporter.warning("slow-pattern", message, at, { help });
    }
  }
}

/** The longest text that can reach each pattern. A length counts where the runtime checks it first: on the same value. */
function longestTexts(hir: Hir): Map<string, number> {
  const declared = TypeTable.of(hir.types);
  const longest = new Map<string, number>();
  const note = (pattern: string, length: number): unknown =>
    longest.set(pattern, Math.max(longest.get(pattern) ?? 0, length));
  const used = allOperations(hir).flatMap(typesOfOperation);
  const named = new Set([...used, ...declared.values()].flatMap(referencesOf));
  const unused = hir.types.filter(({ name }) => !named.has(name)).map(({ type }) => type);
  const queue = [...used, ...unused].map((type): [Type, number] => [type, UNLIMITED]);
  const seen = new Map<Type, number>();
  for (const [type, outer] of queue) {
    if (outer <= (seen.get(type) ?? -1)) continue;
    seen.set(type, outer);
    const length = declared.parts(type).reduce((most, { maxLength = most }) => Math.min(most, maxLength), outer);
    if (type.pattern !== undefined) note(type.pattern, length);
    for (const pattern of Object.keys(type.patternProperties ?? {})) note(pattern, UNLIMITED);
    const target = type.ref === undefined ? undefined : declared.get(type.ref);
    if (target) queue.push([target, length]);
    forEachChild(type, (child, slot) => queue.push([child, isInPlace(slot) ? length : UNLIMITED]));
  }
  return longest;
}
