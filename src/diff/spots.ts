import { isDeepStrictEqual } from "node:util";
import type { Json, Type } from "../hir/model.js";

export type Side = "old" | "new";

/**
 * Somewhere that a change may be written. Not every language has every keyword, so a change has a list of spots, the
 * best first, and is at the first that its contract has.
 */
export interface Spot {
  side: Side;
  node: object;
  /** The way from the node to one of its keywords. */
  keys?: readonly string[];
  /** An item of that keyword's list. */
  item?: Json;
}

/** The spots of something that both contracts may have. */
export type Where = (side: Side) => Spot[];

export function either<T>(side: Side, old: T, next: T): T {
  return side === "old" ? old : next;
}

/** Each of the keywords, and then the node itself. */
export function spotsAt(side: Side, node: object | undefined, ...keywords: string[]): Spot[] {
  return node ? [...keywords.map((keyword) => ({ side, node, keys: [keyword] })), { side, node }] : [];
}

export function inNodes(old: object | undefined, next: object | undefined, ...keywords: string[]): Where {
  return (side) => spotsAt(side, either(side, old, next), ...keywords);
}

/** In the part that states one of the keywords. Of several, one whose value the other side lacks comes first. */
export function inParts(old: readonly Type[], next: readonly Type[], ...keywords: (keyof Type)[]): Where {
  return (side) => {
    const [own, others] = [either(side, old, next), either(side, next, old)];
    const stating = own.filter((part) => keywords.some((keyword) => part[keyword] !== undefined));
    const isChanged = (part: Type): boolean =>
      !others.some((other) => keywords.every((keyword) => isDeepStrictEqual(part[keyword], other[keyword])));
    return spotsAt(side, stating.find(isChanged) ?? stating[0], ...keywords);
  };
}
