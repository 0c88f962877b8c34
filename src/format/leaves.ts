import { type Comment, tokenize } from "../readers/idl/syntax/lexer.js";
import { Token } from "../readers/idl/syntax/token.js";
import type { SourceFile } from "../source/source-file.js";

/** A comment, or lines that stay exactly as they are: a directive, or left-out text that is not IDL. */
export interface Aside {
  text: string;
  isVerbatim: boolean;
  /** An empty line stands before it. */
  isApart: boolean;
}

/** A token, with all that stands between it and the one before. */
export interface Leaf {
  token: Token;
  /** As it is written. */
  text: string;
  /** The comments that end the line of the token before. */
  behind: readonly Aside[];
  /** What has lines of its own before it. */
  above: readonly Aside[];
  /** The comments before it on its own line. */
  beside: readonly Aside[];
  isApart: boolean;
  /** It followed the token before without a space. */
  touches: boolean;
  /** It has to start a line. */
  breaks: boolean;
  /** It has to stay on the line of the token before: documentation at a line's end is about what starts that line. */
  isPinned: boolean;
  /** A space goes before it, unless it starts a line. */
  isSpaced: boolean;
  macro?: Macro;
}

/** What the name of a macro stands for, where that bears on the layout. */
export type Macro = "statement" | "annotation";

/** What preprocessing has found, by the start of each token. */
export interface Preprocessed {
  /** The tokens that a condition leaves out. */
  skipped?: ReadonlySet<number>;
  macros?: ReadonlyMap<number, Macro>;
}

interface Stretch extends Comment {
  isVerbatim?: boolean;
}

const NONE: readonly Aside[] = [];

/** The last leaf stands for the end of the file. */
export function leavesOf(file: SourceFile, { skipped = new Set(), macros }: Preprocessed = {}): Leaf[] {
  const { text } = file;
  const comments: Comment[] = [];
  const all = tokenize(file, 0, text.length, comments);
  const kept = keptAsText(all, skipped);
  const isFree = ({ start }: { start: number }): boolean => !kept.some((it) => it.start <= start && start < it.end);
  const directives = all
    .filter(({ kind }) => kind === "directive")
    .map(({ start, end }) => ({ start, end, isVerbatim: true }));
  const stretches: Stretch[] = [...kept, ...[...comments, ...directives].filter(isFree)].sort(
    (a, b) => a.start - b.start,
  );
  const tokens = all.filter((token) => token.kind !== "directive" && isFree(token));
  const owners = new Map(comments.flatMap(({ owner, start }) => (owner ? [[owner, start] as const] : [])));

  let [position, next, pinnedUntil] = [0, 0, 0];
  return [...tokens, new Token("end", "", file, text.length, text.length)].map((token): Leaf => {
    const first = next;
    while ((stretches[next]?.start ?? Infinity) < token.start) next++;
    const gap = readGap(text, position, token, stretches.slice(first, next));
    const leaf = {
      token,
      text: text.slice(token.start, token.end),
      behind: gap.behind,
      above: gap.above,
      beside: gap.beside,
      isApart: gap.isApart,
      touches: position === token.start,
      breaks: gap.behind.length + gap.above.length > 0 || owners.has(token),
      isPinned: token.start < pinnedUntil,
      isSpaced: true,
      macro: macros?.get(token.start),
    };
    position = token.end;
    pinnedUntil = owners.get(token) ?? pinnedUntil;
    return leaf;
  });
}

function readGap(
  text: string,
  from: number,
  token: Token,
  stretches: readonly Stretch[],
): Pick<Leaf, "behind" | "above" | "beside" | "isApart"> {
  const breaksBetween = (start: number, end: number): number =>
    end - start < 1 ? 0 : text.slice(start, end).split("\n").length - 1;
  if (stretches.length === 0)
    return {
      behind: NONE,
      above: NONE,
      beside: NONE,
      isApart: token.start - from > 1 && breaksBetween(from, token.start) > 1,
    };

  const lines: Aside[][] = [[]];
  let position = from;
  for (const { start, end, owner, isVerbatim = false } of stretches) {
    const breaks = breaksBetween(position, start);
    const isLeadingDoc = !owner && /^\/{3}(?!\/)/.test(text.slice(start, start + 4));
    if (breaks > 0 || isVerbatim || isLeadingDoc || position === 0) lines.push([]);
    lines.at(-1)?.push({ text: text.slice(start, end), isVerbatim, isApart: breaks > 1 });
    position = end;
  }
  const breaks = token.kind === "end" ? 1 : breaksBetween(position, token.start);
  const beside = (breaks === 0 && lines.pop()) || NONE;
  const [behind = NONE, ...above] = lines;
  return { behind, above: above.flat(), beside, isApart: beside[0]?.isApart ?? breaks > 1 };
}

/** What a condition leaves out need not be IDL. It is formatted only where it looks like whole statements. */
function keptAsText(tokens: readonly Token[], skipped: ReadonlySet<number>): Stretch[] {
  const kept: Stretch[] = [];
  for (let index = 0; skipped.size > 0 && index < tokens.length; index++) {
    if (!skipped.has(tokens[index]?.start ?? -1)) continue;
    const first = index;
    for (let at = index; tokens[at]?.kind === "directive" || skipped.has(tokens[at]?.start ?? -1); at++)
      if (tokens[at]?.kind !== "directive") index = at;
    const [before, after] = [tokens[first - 1], tokens[index + 1]];
    if (!before || !after || isWhole(tokens.slice(first, index + 1))) continue;
    const { text } = before.file;
    const between = text.slice(before.end, after.start);
    const start = text.lastIndexOf("\n", after.start - between.trimStart().length) + 1;
    kept.push({ start, end: text.indexOf("\n", before.end + between.trimEnd().length), isVerbatim: true });
  }
  return kept;
}

function isWhole(tokens: readonly Token[]): boolean {
  const open: string[] = [];
  for (const { kind, text } of tokens) {
    if (kind === "fault") return false;
    if (kind === "symbol" && "([{".includes(text)) open.push(text);
    else if (kind === "symbol" && ")]}".includes(text) && open.pop() !== "([{"[")]}".indexOf(text)]) return false;
  }
  const last = tokens.at(-1);
  return open.length === 0 && last?.kind === "symbol" && ";,".includes(last.text);
}
