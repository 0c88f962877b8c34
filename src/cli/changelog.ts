import { blocks, code } from "../markdown/text.js";
import { type Change, fold, groupByEdit, STANDINGS, type Standing, standingOf, summaryOf } from "./changes.js";

const HEADINGS: Record<Standing, string> = {
  breaking: "Breaking",
  accepted: "Breaking, and meant",
  warning: "Needs a look",
  safe: "Safe",
};

/** The changes as Markdown, for a pull request or the notes of a release. */
export function formatChangelog(changes: readonly Change[], all: boolean): string {
  const sections = STANDINGS.flatMap((standing) => {
    const items = groupByEdit(changes.filter((change) => standingOf(change) === standing)).flatMap((group) => {
      const { shown, rest } = fold(group, all);
      return [...shown.map(toItem), ...rest.map((line) => `  - ${line}`)];
    });
    return items.length > 0 ? [`### ${HEADINGS[standing]}`, items.join("\n")] : [];
  });
  return blocks("## API changes", `${summaryOf(changes).replace(/^no/, "No")}.`, sections);
}

function toItem({ operation, path, message, reason }: Change): string {
  const where = [operation, path].flatMap((text) => (text ? literal(text) : [])).join(", ");
  return `- ${where}: ${sentence(message)}${reason === undefined ? "" : `. Reason: ${sentence(reason)}`}`;
}

/** Characters that reorder a line would reach beyond their span. */
function literal(text: string): string {
  return code(text.replace(/\p{Bidi_Control}/gu, "\ufffd"));
}

const PIECE = /(?:"(?:[^"\\]|\\.)*"|\S)+/g;
/** Seven hex digits could name a commit, and `www.` starts a link. */
const WORD = /^(?![\da-f]{7}|www\.)\(?(?:\p{L}+(?:['-]\p{L}+)*|\d+(?:\.\d+)?)\)?[,:;.!?]?$/iu;

/**
 * Leaves plain words alone, and makes code of all else. Escapes would not do: GitHub finds mentions, issues, links and
 * emoji in the rendered text, everywhere but in code.
 */
function sentence(text: string): string {
  return (text.match(PIECE) ?? []).map((piece) => (WORD.test(piece) ? piece : literal(piece))).join(" ");
}
