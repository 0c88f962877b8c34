import { fromPointerToken, type Json } from "../hir/json.js";

// Finding a value in a document.

export function childOf(holder: Json | undefined, key: string): Json | undefined {
  return typeof holder === "object" && holder !== null && Object.hasOwn(holder, key)
    ? Reflect.get(holder, key)
    : undefined;
}

export function valueAt(root: Json | undefined, path: readonly string[]): Json | undefined {
  return path.reduce(childOf, root);
}

/** The path that a reference within `root` leads to. As in the reader, a key may be written with or without escapes. */
export function localPath(reference: Json | undefined, root: Json | undefined): string[] | undefined {
  if (typeof reference !== "string" || !reference.startsWith("#/")) return undefined;
  let holder = root;
  return reference
    .split("/")
    .slice(1)
    .map((token) => {
      const [decoded, raw] = [fromPointerToken(decodeToken(token)), fromPointerToken(token)];
      const key = childOf(holder, decoded) === undefined && childOf(holder, raw) !== undefined ? raw : decoded;
      holder = childOf(holder, key);
      return key;
    });
}

/** A step of a pointer in a URL. Where a percent sign starts no escape, the author has escaped nothing. */
export function decodeToken(token: string): string {
  try {
    return decodeURIComponent(token);
  } catch {
    return token;
  }
}
