import type { SourceFile } from "../../../source/source-file.js";
import { Token, type TokenKind } from "./token.js";

const WORD = /[A-Za-z_]\w*/y;
const NUMBER = /0[xX][\da-fA-F]+|0[bB][01]+|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dD]?/y;
const REST_OF_LINE = /[^\r\n]*/y;
const DIRECTIVE = /(\\\r?\n|[^\r\n])*/y;
const SYMBOLS = "{}()[]<>;:,=@+-*/%|&^~";
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", v: "\v", b: "\b", f: "\f", a: "\x07" };

function unescapeText(raw: string): string {
  return raw.replace(
    /\\(?:u([\da-fA-F]{1,4})|x([\da-fA-F]{1,2})|([0-7]{1,3})|(.))/g,
    (whole, wide, hex, octal, other) => {
      if (other === undefined) return String.fromCharCode(Number.parseInt(wide ?? hex ?? octal, octal ? 8 : 16));
      // An unknown escape keeps its backslash, as whoever writes a pattern means it to.
      return ESCAPES[other] ?? ("\\\"'?/".includes(other) ? other : whole);
    },
  );
}

function blockDoc(comment: string): string {
  const lines = comment.slice(3, -2).split(/\r\n?|\n/);
  return lines
    .map((line) => line.replace(/^\s*(\* ?)?/, "").trimEnd())
    .join("\n")
    .trim();
}

/** A comment's place. Documentation that ends a line is about the `owner`, the token that starts that line. */
export interface Comment {
  start: number;
  end: number;
  owner?: Token;
}

/** Splits a file, or a stretch of it, into tokens. What cannot be read becomes a `fault`, which counts unless `#if` skips it. */
export function tokenize(file: SourceFile, from = 0, to = file.text.length, comments?: Comment[]): Token[] {
  const { text } = file;
  const tokens: Token[] = [];
  let position = from;
  let doc: string | undefined;
  let firstOfLine: Token | undefined;
  const match = (pattern: RegExp): string => {
    pattern.lastIndex = position;
    return pattern.exec(text)?.[0] ?? "";
  };
  const push = (kind: TokenKind, value: string, length: number): void => {
    const token = new Token(kind, value, file, position, position + length);
    token.doc = doc;
    doc = undefined;
    firstOfLine ??= token;
    tokens.push(token);
    position += length;
  };
  const addDoc = (line: string): void => {
    doc = doc === undefined ? line : `${doc}\n${line}`;
  };
  const lineComment = (): void => {
    const comment = match(REST_OF_LINE);
    const isDoc = comment[2] === "/" && comment[3] !== "/";
    const owner = isDoc && !"{(".includes(tokens.at(-1)?.text ?? "") ? firstOfLine : undefined;
    comments?.push({ start: position, end: position + comment.length, owner });
    position += comment.length;
    if (!isDoc) return;
    if (owner) owner.doc ??= comment.replace(/^\/{3}<? ?/, "");
    else addDoc(comment.slice(comment[3] === " " ? 4 : 3));
  };
  const blockComment = (): void => {
    const end = text.indexOf("*/", position + 2);
    if (end < 0) {
      push("fault", "this comment is never closed", 2);
      position = to;
      return;
    }
    if (/^\/\*\*[^*/]/.test(text.slice(position, position + 4))) addDoc(blockDoc(text.slice(position, end + 2)));
    comments?.push({ start: position, end: end + 2 });
    position = end + 2;
  };
  const quoted = (opening: number): void => {
    let end = opening + 1;
    while (end < to && text[end] !== text[opening] && text[end] !== "\n" && text[end] !== "\r")
      end += text[end] === "\\" ? 2 : 1;
    if (text[end] === text[opening]) push("string", unescapeText(text.slice(opening + 1, end)), end + 1 - position);
    else push("fault", "this string is not closed on its line", end - position);
  };

  while (position < to) {
    const [char = "", next] = [text[position], text[position + 1]];
    if (char === "\n" || char === "\r") firstOfLine = undefined;
    if (char === " " || char === "\n" || /[\s\x1a]/.test(char)) position++;
    // A macro goes on in the next line.
    else if (char === "\\" && from > 0 && (next === "\n" || next === "\r")) position++;
    else if (char === "/" && next === "/") lineComment();
    else if (char === "/" && next === "*") blockComment();
    else if (char === '"' || char === "'") quoted(position);
    else if (char === "L" && (next === '"' || next === "'")) quoted(position + 1);
    else if (char === "#" && !firstOfLine && from === 0) push("directive", match(DIRECTIVE), match(DIRECTIVE).length);
    else if (char === ":" && next === ":") push("symbol", "::", 2);
    else if (SYMBOLS.includes(char)) push("symbol", char, 1);
    else {
      const word = match(WORD);
      const number = word === "" ? match(NUMBER) : "";
      if (word.length > 1 && char === "_") push("name", word.slice(1), word.length);
      else if (word !== "") push("word", word, word.length);
      else if (number !== "") push(/^(0[xXbB].*|\d+)$/.test(number) ? "integer" : "float", number, number.length);
      else {
        const stray = match(/[^\w\s{}()[\];,"'/]{1,40}/y) || char;
        push("fault", `${JSON.stringify(stray)} cannot stand here`, stray.length);
      }
    }
  }
  return tokens;
}
