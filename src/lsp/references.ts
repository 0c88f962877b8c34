import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../hir/json.js";
import { isIdentifier } from "../hir/names.js";
import type { Token } from "../readers/idl/syntax/token.js";
import { escapeName } from "../vocabulary/idl-types.js";
import type { Analysis } from "./analysis.js";
import { keyOf } from "./names.js";
import type { Workspace } from "./workspace.js";

/** Why a name cannot be changed. */
export class Refusal extends Error {}

/** Each place that names what is declared at `target`, in any of some contracts. */
export function mentionsOf(target: Token, analyses: readonly Analysis[]): Token[] {
  const key = keyOf(target);
  const found = analyses.flatMap(({ idl }) => idl?.mentions.filter((mention) => keyOf(mention.target) === key) ?? []);
  return [...new Map(found.map(({ at }) => [keyOf(at), at])).values()];
}

/** The tokens to replace and their new text. The result is read first: each name must still stand for what it stood for. */
export async function planRename(
  target: Token,
  name: string,
  workspace: Workspace,
): Promise<{ tokens: Token[]; text: string }> {
  if (!isIdentifier(name))
    throw new Refusal("a name starts with a letter, and has ASCII letters, digits and underscores");
  const analyses = await workspace.allWith(target.file.name);
  for (const { idl } of analyses) {
    const skipped = idl?.syntax.skipped.find(({ kind, text }) => kind !== "string" && text === target.text);
    if (skipped)
      throw new Refusal(
        `\`${target.text}\` is also in text that a condition leaves out, at ${placeOf(skipped)}; rename it by hand`,
      );
    if (idl?.syntax.unsure.has(target.text))
      throw new Refusal(`\`${target.text}\` is in a statement with a syntax error; mend that first`);
  }
  const [tokens, text] = [mentionsOf(target, analyses), escapeName(name)];
  const edited = [...groupBy(tokens, ({ file }) => file.name)].map(([path, own]): [string, string] => [
    path,
    own
      .toSorted((a, b) => b.start - a.start)
      .reduce((whole, { start, end }) => whole.slice(0, start) + text + whole.slice(end), own[0].file.text),
  ]);
  for (const before of analyses) {
    const after = await workspace.tryOut(before.root, new Map(edited));
    const [old = [], errors = []] = [before, after].map(({ diagnostics }) =>
      diagnostics.filter(({ severity }) => severity === "error"),
    );
    const fresh = errors.find(({ message }) => !old.some((other) => other.message === message));
    if (errors.length > old.length && fresh) throw new Refusal(`after that, ${fresh.message}`);
    if (!isDeepStrictEqual(shapeOf(before), shapeOf(after)))
      throw new Refusal(`\`${name}\` would hide another name, or be hidden by one`);
  }
  return { tokens, text };
}

/** For each name in a contract, which one declares it. */
function shapeOf({ idl }: Analysis): unknown[] {
  const indexes = new Map(idl?.mentions.map(({ at }, index) => [keyOf(at), index]));
  return idl?.mentions.map(({ target }) => indexes.get(keyOf(target))) ?? [];
}

function placeOf({ file, start }: Token): string {
  return `${file.name}:${file.place(start).line}`;
}
