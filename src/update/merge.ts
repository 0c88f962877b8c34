import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type JsonObject, nonEmpty, omit } from "../hir/json.js";
import { jsonPointer } from "../vocabulary/openapi.js";
import { childOf, localPath, valueAt } from "../vocabulary/pointers.js";
import { withSharedParameters } from "./path-parameters.js";
import { isBuiltOtherwise, respelled } from "./spellings.js";
import { isReordered, pairItems, renamedKeys, withNewKeys } from "./text/pairing.js";
import { differenceOf, mapTexts, ORDERED } from "./values.js";

type Path = readonly string[];
type Value = Json | undefined;

export interface Merging {
  /** Where the schemas are that we list as components and the author does not: a path, or nothing for another file. */
  homes: ReadonlyMap<string, Path | undefined>;
  /** Whether to change what a reference leads to. Otherwise the reference gives way to a changed copy. */
  followsReferences: boolean;
  /** An object that has a difference this near is replaced as a whole. */
  reach: number;
  /** Told of a change that belongs in another file: in a schema by its name, or behind the reference at a path. */
  onOtherFile(where: string | Path): void;
}

/** Maps whose keys are the author's names, where a new entry may come first. */
const NAMED = [...ORDERED, "paths", "schemas", "responses"];
/** What is above a schema or an operation is never replaced as a whole. */
const LEAST_DEPTH = 3;

/**
 * Makes the changes from `before` to `after` in `own`. Those two are our way of saying a contract, and `own` is the
 * author's way of saying `before`; what did not change keeps the author's form.
 */
export function mergeChanges(own: JsonObject, before: JsonObject, after: JsonObject, merging: Merging): JsonObject {
  return new Merge(own, before, merging).run(after);
}

class Merge {
  readonly #root: JsonObject;
  readonly #before: JsonObject;
  readonly #merging: Merging;
  /** Changes to what is written elsewhere in the document, by its path. */
  readonly #remote = new Map<string, { path: Path; before: Value; after: Value }>();
  /** The keys that were renamed, outer ones first. */
  readonly #moves: { from: Path; to: string }[] = [];

  constructor(root: JsonObject, before: JsonObject, merging: Merging) {
    this.#root = root;
    this.#before = before;
    this.#merging = merging;
  }

  run(after: JsonObject): JsonObject {
    let result = this.#value(this.#root, this.#before, after, []);
    for (const change of this.#remote.values()) {
      const { path } = change;
      const own = valueAt(result, path);
      if (own !== undefined) result = replaced(result, path, this.#value(own, change.before, change.after, path));
    }
    return (this.#moves.length > 0 ? this.#redirected(result as Json) : result) as JsonObject;
  }

  /** The author's references into what was renamed follow it. */
  #redirected(value: Json): Json {
    return mapTexts(value, (text, key) => {
      const target = key === "$ref" ? localPath(text, this.#root) : undefined;
      const moved =
        target &&
        this.#moves.reduce(
          (path, { from, to }) =>
            from.every((step, index) => step === path[index]) ? path.with(from.length - 1, to) : path,
          target,
        );
      return moved && moved !== target ? jsonPointer(moved) : text;
    });
  }

  #value(own: Value, before: Value, after: Value, path: Path): Value {
    const difference = differenceOf(before, after, path.at(-1));
    if (!difference) return own;
    const { homes, reach } = this.#merging;
    const [section, kind, name = ""] = path;
    if (own === undefined && path.length === 3 && section === "components" && kind === "schemas" && homes.has(name))
      return this.#elsewhere(name, before, after);
    if (section === "tags" && path.length === 1)
      return this.#tags(own ?? [], (before ?? []) as Json[], (after ?? []) as Json[]);
    if (Array.isArray(before) && Array.isArray(after)) return this.#list(own ?? [], before, after, path);
    if (path.length < LEAST_DEPTH && section === "components" && (own === undefined || isObject(own)))
      return nonEmpty(this.#object(own ?? {}, isObject(before) ? before : {}, isObject(after) ? after : {}, path));
    if (!isObject(before) || !isObject(after) || (own !== undefined && !isObject(own))) return after;
    if (path.length >= LEAST_DEPTH && difference.length <= reach && !ORDERED.includes(path.at(-1) ?? "")) return after;
    const [old, next] = respelled(own ?? {}, before, after);
    return own && own.$ref === undefined && isBuiltOtherwise(own, old, next)
      ? after
      : this.#object(own ?? {}, old, next, path);
  }

  #elsewhere(name: string, before: Value, after: Value): undefined {
    const path = this.#merging.homes.get(name);
    // A schema that is only declared by being referred to goes with its last reference.
    if (after === undefined && !["$defs", "definitions"].includes(path?.at(-2) ?? "")) return;
    if (path) this.#remote.set(path.join("\0"), { path, before, after });
    else this.#merging.onOtherFile(name);
  }

  #object(own: JsonObject, before: JsonObject, after: JsonObject, path: Path): JsonObject {
    if (
      typeof own.$ref === "string" &&
      before.$ref === undefined &&
      before.allOf === undefined &&
      before.anyOf === undefined
    )
      return this.#referred(own, before, after, path);
    const isPathItem =
      (path.length === 2 && ["paths", "webhooks"].includes(path[0] ?? "")) || path.at(-3) === "callbacks";
    if (isPathItem && Array.isArray(own.parameters) && before.parameters === undefined)
      return withSharedParameters(own, this.#root, (flat) => this.#fields(flat, before, after, path));
    return this.#fields(own, before, after, path);
  }

  /** The author refers to something that we write out. */
  #referred(own: JsonObject, before: JsonObject, after: JsonObject, path: Path): JsonObject {
    if (own.description !== undefined && after.description !== undefined && before.description !== after.description)
      return this.#value(
        { ...own, description: after.description },
        { ...before, description: after.description },
        after,
        path,
      ) as JsonObject;
    const target = localPath(own.$ref, this.#root);
    if (!target) {
      this.#merging.onOtherFile(path);
      return own;
    }
    const shared = valueAt(this.#root, target);
    if (!isObject(shared)) return after;
    if (!this.#merging.followsReferences || valueAt(this.#before, target) !== undefined)
      return this.#object({ ...shared, ...omit(own, ["$ref"]) }, before, after, path);
    if (!this.#remote.has(target.join("\0"))) this.#remote.set(target.join("\0"), { path: target, before, after });
    return own;
  }

  #fields(own: JsonObject, before: JsonObject, after: JsonObject, path: Path): JsonObject {
    const holder = path.at(-1) ?? "";
    const renamed = new Map([...renamedKeys(before, after)].filter(([, was]) => Object.hasOwn(own, was)));
    const successors = new Map([...renamed].map(([key, was]) => [was, key]));
    for (const [to, was] of renamed) this.#moves.push({ from: [...path, was], to });
    const kept = Object.keys(own).map((key) => successors.get(key) ?? key);
    const wanted = Object.keys(after);
    if (ORDERED.includes(holder) && isReordered(before, after))
      kept.sort((a, b) => wanted.indexOf(a) - wanted.indexOf(b));
    const keys = new Set([...withNewKeys(kept, wanted, () => true, NAMED.includes(holder)), ...Object.keys(before)]);
    const entries = [...keys].flatMap((key): [string, Json][] => {
      if (successors.has(key)) return [];
      const was = renamed.get(key) ?? key;
      const value = this.#value(childOf(own, was), childOf(before, was), childOf(after, key), [...path, key]);
      return value === undefined ? [] : [[key, value]];
    });
    return Object.fromEntries(entries);
  }

  #list(own: Json, before: Json[], after: Json[], path: Path): Value {
    if (!Array.isArray(own)) return after;
    // The author has the same names or values in another order, or less those that go without saying.
    if (
      own.length > 0 &&
      !isDeepStrictEqual(own, before) &&
      [...own, ...before, ...after].every((item) => typeof item !== "object" || item === null)
    )
      return [
        ...own.filter((item) => after.includes(item) || !before.includes(item)),
        ...after.filter((item) => !before.includes(item) && !own.includes(item)),
      ];
    if (own.length !== before.length) return after;
    return pairItems(before, after).map((index, at) => {
      const item = after[at] ?? null;
      return index === undefined
        ? item
        : (this.#value(own[index], before[index], item, [...path, String(index)]) ?? item);
    });
  }

  /** The author need not declare a tag, and has them in any order. */
  #tags(own: Json, before: Json[], after: Json[]): Value {
    if (!Array.isArray(own)) return after;
    const nameOf = (tag: Json): Value => (isObject(tag) ? tag.name : tag);
    const namesake = (list: Json[], tag: Json): Value => list.find((other) => nameOf(other) === nameOf(tag));
    const declared = own.flatMap(
      (tag, index) => this.#value(tag, namesake(before, tag), namesake(after, tag), ["tags", String(index)]) ?? [],
    );
    const added = after.filter((tag) => !namesake(own, tag) && differenceOf(namesake(before, tag), tag));
    return nonEmpty([...declared, ...added]);
  }
}

/** A copy with another value at a path. */
function replaced(holder: Value, [key, ...rest]: Path, value: Value): Value {
  if (key === undefined) return value;
  const child = replaced(childOf(holder, key), rest, value);
  if (Array.isArray(holder)) return holder.with(Number(key), child ?? null);
  return child === undefined ? omit(holder as JsonObject, [key]) : { ...(holder as JsonObject), [key]: child };
}
