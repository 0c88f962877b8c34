import type { Segment } from "../templates.js";

// A parent router copies layers and matches them itself, so each route also needs a pattern in the router's own syntax.

export function toLayerPath(segments: readonly Segment[]): string {
  const text = (literal = ""): string => literal.replace(/[{}()[\]+?!:*\\]/g, "\\$&");
  const variable = (name: string, next = ""): string =>
    /^[A-Za-z_]\w*$/.test(name) && !/^[\w$]/.test(next) ? name : JSON.stringify(name);
  const parts = segments.map(({ literals, variables, catchAll }) => {
    // The syntax cannot have two variables side by side; one stands for both.
    const written = variables.map((name, index) =>
      index < variables.length - 1 && literals[index + 1] === ""
        ? ""
        : `${catchAll ? "*" : ":"}${variable(name, literals[index + 1])}${text(literals[index + 1])}`,
    );
    return `/${text(literals[0])}${written.join("")}`;
  });
  return parts.join("");
}

/** The part of a path that a layer's own segments matched, whatever prefixes stand before it. */
export function ownPath(path: string, segments: readonly Segment[], captures: readonly string[] = []): string {
  const last = segments.at(-1);
  if (segments.length === 1 && last?.variables.length === 0 && last.literals[0] === "") return "/";
  const extra = last?.catchAll ? (captures.at(-1) ?? "").split("/").length - 1 : 0;
  return `/${path
    .split("/")
    .slice(-(segments.length + extra))
    .join("/")}`;
}
