import { columnOf, type Entry, lineEnd, lineStart, type Written } from "./tree.js";

// The text of a map or a list whose entries come, go or move. An entry takes its comments with it.

/** One entry of the new collection: its text, and the entry that it was, if any. */
export interface Piece {
  text: string;
  source?: Entry;
}

/** Where the comments start that stand right above an entry of a block, looking no further back than `floor`. A rule heads a section, and is none of them. */
export function leadOf(text: string, { start }: Entry, floor: number): number {
  let lead = lineStart(text, start);
  if (text.slice(lead, start).trim() !== "") return start;
  const comment = new RegExp(`^ {0,${start - lead}}#(?! ?[#=*~-]{2})`);
  while (
    lead > floor + 1 &&
    lineStart(text, lead - 1) > floor &&
    comment.test(text.slice(lineStart(text, lead - 1), lead))
  )
    lead = lineStart(text, lead - 1);
  return lead;
}

/** Where an entry of a block ends: with its last line, and the comments right below that are indented further than it is. */
export function endOf(text: string, { start, value }: Entry): number {
  const below = new RegExp(`(\\r?\\n {${columnOf(text, start) + 1},}#.*)*`, "y");
  below.lastIndex = lineEnd(text, value.end);
  below.test(text);
  return below.lastIndex;
}

/** From `from`, the lead of the first entry, to the end of the last one's line. A piece's text runs to the end of its line. */
export function rebuildBlock(
  text: string,
  { entries, start }: Written,
  from: number,
  pieces: readonly Piece[],
  eol: string,
): string {
  const margin = " ".repeat(columnOf(text, start));
  const parts = new Map(
    entries.map((entry, index) => {
      const previous = entries[index - 1];
      const floor = previous ? endOf(text, previous) : from;
      const lead = previous ? leadOf(text, entry, floor) : from;
      const gap = previous ? text.slice(text.indexOf("\n", floor) + 1, lead) : undefined;
      return [entry, { gap, comments: text.slice(lead, Math.max(lead, lineStart(text, entry.start))) }];
    }),
  );
  const gaps = [...parts.values()].flatMap(({ gap }) => gap ?? []);
  const usual = gaps.filter((gap) => gap !== "").length * 2 > gaps.length ? eol : "";
  const kept = new Set(pieces.map(({ source }) => source));
  // Comments that stand apart are about no one entry, so they stay where one goes.
  const orphans = new Map<Entry | undefined, string>();
  let loose = "";
  for (const [entry, { gap = "" }] of parts) {
    if (kept.has(entry)) {
      orphans.set(entry, loose);
      loose = "";
    } else if (gap.trim() !== "") loose += gap;
  }
  const lines = pieces.map(({ text: own, source }, index) => {
    const { gap = usual, comments = "" } = (source && parts.get(source)) ?? {};
    const above = orphans.get(source) ? orphans.get(source) + (gap.trim() === "" ? "" : gap) : gap;
    return (index === 0 ? above.replace(/^\s*\n/, "") : above) + comments + margin + own;
  });
  const whole = [...lines, ...(loose === "" ? [] : [loose.trimEnd()])].join(eol);
  return from === lineStart(text, from) ? whole : whole.trimStart();
}

/** From bracket to bracket. */
export function rebuildFlow(
  text: string,
  { entries, start, end }: Written,
  pieces: readonly Piece[],
  isTight: boolean,
): string {
  const parts = new Map<Entry | undefined, { lead: string; tail: string }>();
  let lead = text.slice(start + 1, entries[0]?.start);
  let hasLastComma = false;
  for (const [index, entry] of entries.entries()) {
    const gap = text.slice(entry.value.end, entries[index + 1]?.start ?? end - 1);
    const rest = gap.replace(/^((?:\s|\/\*.*?\*\/|(?:#|\/\/)[^\n]*\n)*?),/s, "$1");
    const tail = /^[ \t]*(#|\/[/*])[^\r\n]*(?=\r?\n)/.exec(rest)?.[0] ?? "";
    parts.set(entry, { lead, tail });
    [lead, hasLastComma] = [rest.slice(tail.length), rest !== gap];
  }
  const [first = "", second] = entries
    .slice(0, 2)
    .map((entry) => /(\r?\n)?[ \t]*$/.exec(parts.get(entry)?.lead ?? "")?.[0]);
  const between = second ?? (first.includes("\n") ? first : isTight ? "" : " ");
  const inner = pieces.map(({ text: own, source }, index) => {
    const { lead: before = "", tail = "" } = parts.get(source) ?? {};
    const isOwn = before.trim() !== "" || (index > 0 && source !== undefined && source !== entries[0]);
    return `${isOwn ? before : index === 0 ? first : between}${own}${index < pieces.length - 1 || hasLastComma ? "," : ""}${tail}`;
  });
  return `${text[start]}${inner.join("")}${lead}${text[end - 1]}`;
}
