import { isDeepStrictEqual } from "node:util";

/**
 * What a change does to the set of valid messages. A `neutral` one harms neither end; `other` is for one that does
 * both, or that cannot be judged.
 */
export type Effect = "wider" | "narrower" | "neutral" | "other";

export interface Finding {
  effect: Effect;
  message: string;
  /** It matters only in an XML body. */
  xml?: true;
}

/** Who writes a message: the existing client, or the API. */
export type Sender = "client" | "api";

export function isBreaking(effect: Effect, sender: Sender): boolean {
  return effect === "other" || effect === (sender === "client" ? "narrower" : "wider");
}

export function combine(effects: readonly Effect[]): Effect {
  const [first = "neutral", second] = new Set(effects.filter((effect) => effect !== "neutral"));
  return second ? "other" : first;
}

/** A finding if a setting differs. `undefined` is a setting that is not there. */
export function changed(what: string, old: unknown, next: unknown, effect: Effect): Finding[] {
  if (isDeepStrictEqual(old, next)) return [];
  if (old === undefined) return [{ effect, message: `${what} ${show(next)} was added` }];
  if (next === undefined) return [{ effect, message: `${what} ${show(old)} was removed` }];
  return [{ effect, message: `${what} changed from ${show(old)} to ${show(next)}` }];
}

export function show(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** Something that a message may have: a property, a parameter, a header or a body. */
export interface Member {
  required: boolean;
  deprecated?: unknown;
}

/** Whether a member came, went, or is demanded differently. */
export function compareMembers(noun: string, old: Member | undefined, next: Member | undefined): Finding[] {
  // Even where the message stays valid, what one end sends is no longer read, or what it reads no longer sent.
  if (!next) return old ? [{ effect: "other", message: `the ${noun} was removed` }] : [];
  if (!old) {
    const message = `${next.required ? "a required" : "an optional"} ${noun} was added`;
    return [{ effect: next.required ? "narrower" : "neutral", message }];
  }
  const demand: Finding = next.required
    ? { effect: "narrower", message: `the ${noun} became required` }
    : { effect: "wider", message: `the ${noun} became optional` };
  return [...(old.required === next.required ? [] : [demand]), ...compareDeprecation(old.deprecated, next.deprecated)];
}

export function compareDeprecation(old: unknown, next: unknown): Finding[] {
  if (!old === !next) return [];
  return [{ effect: "neutral", message: next ? "it is now deprecated" : "it is no longer deprecated" }];
}
