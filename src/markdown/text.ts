const FENCE = /^(\s*)(`{3,}(?!.*`)|~{3,})\s*([\w+-]*)/;
const INLINE =
  /\\[^\s<]|(`+)(?!`)(.*?[^`])\1(?!`)|<(https?:\/\/[\w./:#?=&%~+-]+)>|`+|~{3,}|\\?<|\]:|\]\((?!https?:|mailto:|#|[\w./-]+[)#])/g;

function oneLine(text: string): string {
  return text.replace(/[\s\0-\x1f\x7f-\x9f]+/g, " ");
}

/** A name or a title, with nothing in it read as Markdown. */
export function plain(text: string): string {
  return oneLine(text)
    .trim()
    .replace(/[\\`*[\]<>#&~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[-+=]|(?<=^\d+)[.)](?!\S)/gu, "\\$&");
}

function longerThanAnyRun(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

export function code(text: string): string {
  const line = oneLine(text) || " ";
  const [ticks, pad] = [longerThanAnyRun(line, 1), /^`|`$/.test(line) ? " " : ""];
  return ticks + pad + line + pad + ticks;
}

export function json(value: unknown): string {
  return code(JSON.stringify(value));
}

export function codeBlock(text: string, language: string): string {
  const fence = longerThanAnyRun(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Keeps emphasis, code and links to the web. HTML, link definitions and links that run scripts become text. */
function inline(line: string): string {
  return line.replace(INLINE, (match, _, span?: string, url?: string) => {
    // Where a span starts depends on what is around it, so one with a tag in it is made harmless either way.
    if (span !== undefined) return /<|\]\(/.test(span) ? `<code>${plain(span)}</code>` : match;
    if (url !== undefined) return match;
    if (match.endsWith("<")) return "&lt;";
    if (match[0] === "\\") return match;
    return match[0] === "]" ? `]\\${match[1]}` : match.replace(/./g, "\\$&");
  });
}

/** A description, which is Markdown already. It can add no heading to the page, and leave no block open. */
export function prose(text = ""): string {
  const lines = text.replace(/[\0-\x08\x0b\x0c\x0e-\x1f]/g, " ").split(/\r\n?|\n/);
  const result: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const [, margin = "", fence, language = ""] = FENCE.exec(line) ?? [];
    if (fence) {
      const body: string[] = [];
      while (++at < lines.length && !lines[at]?.trimStart().startsWith(fence)) body.push(lines[at] ?? "");
      result.push(codeBlock(body.map((inner) => inner.replace(margin, "")).join("\n"), language));
    } else if (/^\s*(=+|-+)\s*$/.test(line)) result.push("");
    else
      result.push(
        inline(line).replace(/^([\s>*+\d.)-]*)#{1,6}(\s.*|$)/s, (_, lead, title) => `${lead}**${title.trim()}**\n`),
      );
  }
  return result.join("\n").trim();
}

/** A description inside a table. */
export function brief(text = ""): string {
  return inline(oneLine(text).trim());
}

/** Leaves out the columns that are empty, and the table if it has no rows. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const used = head.map((_, column) => rows.some((row) => row[column]));
  const line = (cells: readonly string[]): string =>
    `| ${cells.flatMap((cell, column) => (used[column] ? cell.replaceAll("|", "\\|") : [])).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

type Part = string | false | undefined;

export function blocks(...parts: (Part | readonly Part[])[]): string {
  return parts.flat().filter(Boolean).join("\n\n");
}

export function phrases(separator: string, ...parts: Part[]): string {
  return parts.filter(Boolean).join(separator);
}
