import { isDeepStrictEqual } from "node:util";
import type { ChangeId } from "./ids.js";
import type { Spot, Where } from "./spots.js";

/**
 * What a change does to the set of valid messages. A `neutral` one harms neither end; `other` is for one that does
 * both, or that cannot be judged.
 */
export type Effect = "wider" | "narrower" | "neutral" | "other";

export interface Finding {
  id: ChangeId;
  effect: Effect;
  message: string;
  spots: readonly Spot[];
  /** It needs a look even where it breaks no client. */
  risky?: boolean;
  /** It matters only in an XML body. */
  xml?: true;
}

/** Who writes a message: the existing client, or the API. */
export type Sender = "client" | "api";

export type Verdict = "breaking" | "warning" | "safe";

export function verdictOf({ effect, risky }: Finding, sender: Sender): Verdict {
  if (effect === "other" || effect === (sender === "client" ? "narrower" : "wider")) return "breaking";
  return risky ? "warning" : "safe";
}

export function combine(effects: readonly Effect[]): Effect {
  const [first = "neutral", second] = new Set(effects.filter((effect) => effect !== "neutral"));
  return second ? "other" : first;
}

/** Gives a finding what is around it, for when it has no place of its own. */
export function within<T extends Finding>(finding: T, around: readonly Spot[]): T {
  return { ...finding, spots: [...finding.spots, ...around] };
}

/** Something with one value, such as a keyword. `what` is its name in a message. */
export interface Setting {
  id: ChangeId;
  what: string;
  where: Where;
}

/** A finding if a setting differs. `undefined` is a setting that is not there. */
export function changed({ id, what, where }: Setting, old: unknown, next: unknown, effect: Effect): Finding[] {
  if (isDeepStrictEqual(old, next)) return [];
  if (next === undefined) return [{ id, effect, message: `${what} ${show(old)} was removed`, spots: where("old") }];
  const change = old === undefined ? `${show(next)} was added` : `changed from ${show(old)} to ${show(next)}`;
  return [{ id, effect, message: `${what} ${change}`, spots: where("new") }];
}

export function show(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** Something that a message may have: a property, a parameter, a header or a body. */
export interface Member {
  required: boolean;
}

export interface MemberRole {
  noun: "property" | "parameter" | "header" | "cookie" | "body";
  where: Where;
  /** Where it is said to be required, or no longer is. */
  demand: Where;
}

/** Whether a member came, went, or is demanded differently. */
export function compareMembers({ noun, where, demand }: MemberRole, old?: Member, next?: Member): Finding[] {
  const subject = noun === "cookie" ? "header" : noun;
  // Even where the message stays valid, what one end sends is no longer read, or what it reads no longer sent.
  if (!next)
    return old
      ? [{ id: `${subject}-removed`, effect: "other", message: `the ${noun} was removed`, spots: where("old") }]
      : [];
  if (!old) {
    const message = `${next.required ? "a required" : "an optional"} ${noun} was added`;
    return [{ id: `${subject}-added`, effect: next.required ? "narrower" : "neutral", message, spots: where("new") }];
  }
  if (old.required === next.required) return [];
  const [now, effect] = next.required ? (["required", "narrower"] as const) : (["optional", "wider"] as const);
  return [{ id: `${subject}-${now}`, effect, message: `the ${noun} became ${now}`, spots: demand("new") }];
}

export function compareDeprecation(where: Where, old: unknown, next: unknown): Finding[] {
  if (!old === !next) return [];
  return next
    ? [{ id: "deprecation-added", effect: "neutral", message: "it is now deprecated", spots: where("new") }]
    : [{ id: "deprecation-removed", effect: "neutral", message: "it is no longer deprecated", spots: where("old") }];
}
