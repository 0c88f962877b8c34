import { omit } from "./json.js";
import type { Type } from "./model.js";
import type { Message } from "./shared.js";
import { DESCRIPTIVE_FIELDS, hasOnly, orNull, type TypeTable } from "./type-table.js";
import { mapChildren, referencesOf } from "./walk.js";

/** Ends a loop, and references that double at every step. */
const MOST_REFERENCES = 150;

/** A message with some declared types written out in it; nothing if that cannot be done, as for one that contains itself. */
export function withInlineTypes<T extends Message>(message: T, declared: TypeTable): T | undefined {
  if (declared.size === 0) return message;
  let budget = MOST_REFERENCES;
  let isWhole = true;
  const expand = (type: Type): Type => {
    const own = mapChildren(type, expand);
    const target = declared.get(own.ref ?? "");
    if (!target || budget-- <= 0 || !hasOnly(own, ["ref", "nullable", ...DESCRIPTIVE_FIELDS])) return own;
    const merged = { ...expand(target), ...omit(own, ["kind", "ref", "nullable"]) };
    return own.nullable ? orNull(merged) : merged;
  };
  const change = <H extends { type?: Type }>(holder: H): H => {
    const type = holder.type && expand(holder.type);
    isWhole &&= !type || !referencesOf(type).some((name) => declared.has(name));
    return type ? { ...holder, type } : holder;
  };
  const result =
    "content" in message
      ? {
          ...message,
          content: message.content.map(change),
          ...("headers" in message && { headers: message.headers.map(change) }),
        }
      : change(message as T & { type: Type });
  return isWhole ? result : undefined;
}
