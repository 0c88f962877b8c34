import type { Verdict } from "../diff/finding.js";
import type { Difference } from "../diff/index.js";
import type { Side, Spot } from "../diff/spots.js";
import { groupBy } from "../hir/json.js";
import type { Places } from "../source/places.js";
import type { Place } from "../source/source-file.js";
import { count, positionOf } from "./words.js";

/** A difference as `diff` reports it. */
export interface Change extends Omit<Difference, "spots" | "home"> {
  /** Why a breaking change is meant, if it is. */
  reason?: string;
  /** What changed, in the contract that has it. */
  place?: Place & { side: Side };
  /** The same in the new contract, or else the nearest there to what was removed. */
  placeNow?: Place;
  operationPlace?: Place;
}

export type Standing = Verdict | "accepted";

/** In the order of a report. */
export const STANDINGS: readonly Standing[] = ["breaking", "accepted", "warning", "safe"];

export function standingOf({ verdict, reason }: Change): Standing {
  return reason === undefined ? verdict : "accepted";
}

/** Gives the differences their places and reasons, and puts the gravest first. */
export function toChanges(
  differences: readonly Difference[],
  places: Record<Side, Places>,
  reasons: ReadonlyMap<Difference, string>,
): Change[] {
  const first = (spots: readonly Spot[]): (() => Place & { side: Side }) | undefined => {
    for (const { side, node, keys, item } of spots) {
      const find = (keys ? places[side].exactly(node, keys, item) : places[side].of(node))?.locate();
      if (find) return () => ({ ...find(), side });
    }
    return undefined;
  };
  // All places are asked for before one is worked out, which then takes one scan of each file.
  const pending = differences.map((difference) => {
    const { spots, home, ...rest } = difference;
    const finders = [spots, spots.filter(({ side }) => side === "new"), home ? [home] : []].map(first);
    return { change: { ...rest, reason: reasons.get(difference) }, finders };
  });
  const rank = (change: Change): number => STANDINGS.indexOf(standingOf(change));
  return pending
    .map(({ change, finders }): Change => {
      const [place, placeNow, operationPlace] = finders.map((find) => find?.());
      return { ...change, place, placeNow, operationPlace };
    })
    .sort((a, b) => rank(a) - rank(b));
}

/** One edit, such as that of a shared type, can show in hundreds of operations. This gives each with all its showings. */
export function groupByEdit(changes: readonly Change[]): [Change, ...Change[]][] {
  const keyOf = (change: Change): string => {
    const { id, message, place, reason } = change;
    return JSON.stringify([standingOf(change), id, message, reason, place && [place.side, positionOf(place)]]);
  };
  // A change that is placed at its operation shares that place with the operation's other changes.
  const isApart = ({ cause, place, operationPlace }: Change): boolean =>
    !cause && (!place || !operationPlace || positionOf(place) === positionOf(operationPlace));
  return [...groupBy(changes, (change) => (isApart(change) ? change : keyOf(change))).values()];
}

const SHOWN_PER_EDIT = 3;

/** The first few showings of an edit stand for all. `rest` is the line that counts the others, if there are any. */
export function fold(group: readonly Change[], all: boolean): { shown: readonly Change[]; rest: string[] } {
  const shown = all || group.length <= SHOWN_PER_EDIT + 1 ? group : group.slice(0, SHOWN_PER_EDIT);
  const hidden = group.length - shown.length;
  return { shown, rest: hidden > 0 ? [`and the same in ${hidden} more places`] : [] };
}

export function tally(changes: readonly Change[]): Record<Standing, number> {
  const counts = { breaking: 0, accepted: 0, warning: 0, safe: 0 };
  for (const change of changes) counts[standingOf(change)]++;
  return counts;
}

export function summaryOf(changes: readonly Change[]): string {
  if (changes.length === 0) return "no changes";
  const { breaking, accepted, warning, safe } = tally(changes);
  const others = [accepted && `${accepted} accepted`, warning && count(warning, "warning")].filter(Boolean);
  return [count(breaking, "breaking change"), ...others, `${safe} safe`].join(", ");
}
