import { isObject, isRecord } from "../../records.js";
import type { Memo } from "../memo.js";

/** Returns the index of the first item that equals an earlier one, or -1. */
export function firstDuplicate(items: readonly unknown[], memo: Memo): number {
  // Nested lists share these, so that each object is visited once, however many lists around it must be unique.
  const ids = memo.once(firstDuplicate, memo, () => new Map<string, string>());
  const contentOf = (value: object): string => {
    // Two uploads are never equal.
    if (value instanceof Blob) return `file ${ids.size}`;
    if (!isRecord(value)) return `[${(value as unknown[]).map(idOf).join()}`;
    const keys = Object.keys(value).sort();
    return `{${keys.map((key) => `${JSON.stringify(key)}:${idOf(value[key])}`).join()}`;
  };
  const intern = (value: object): string => {
    const content = contentOf(value);
    if (!ids.has(content)) ids.set(content, `#${ids.size}`);
    return ids.get(content) as string;
  };
  /** Returns a short text that is the same for equal JSON values. */
  const idOf = (value: unknown): string =>
    isObject(value) ? memo.once(ids, value, intern) : typeof value === "string" ? JSON.stringify(value) : String(value);
  const seen = new Set<string>();
  return items.findIndex((item) => seen.size === seen.add(idOf(item)).size);
}
