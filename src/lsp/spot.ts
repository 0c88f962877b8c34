import type { Position } from "vscode-languageserver";
import { type Comment, tokenize } from "../readers/idl/syntax/lexer.js";
import type { Token } from "../readers/idl/syntax/token.js";
import type { Scope } from "../readers/idl/types/context.js";
import type { SourceFile } from "../source/source-file.js";
import type { Analysis } from "./analysis.js";
import type { Mention } from "./names.js";
import { offsetOf } from "./ranges.js";

export type Idl = NonNullable<Analysis["idl"]>;

const DECLARING = ["struct", "enum", "union", "bitmask", "bitset", "exception", "interface", "module"];

export const isName = (token: Token | undefined): token is Token => token?.kind === "word" || token?.kind === "name";
export const isSymbol = (token: Token | undefined, text: string): boolean =>
  token?.kind === "symbol" && token.text === text;

/** A position in an IDL file. It goes by the tokens alone, so it makes sense of a statement that is still being typed. */
export class Spot {
  readonly idl: Idl;
  readonly file: SourceFile;
  readonly offset: number;
  /** The name, directive or string that the position touches. */
  readonly token: Token | undefined;
  /** The tokens before that one. */
  readonly before: Token[];
  readonly isInComment: boolean;

  constructor(idl: Idl, file: SourceFile, position: Position) {
    const offset = offsetOf(file, position);
    const comments: Comment[] = [];
    const tokens = tokenize(file, 0, file.text.length, comments);
    const isClosed = (end: number): boolean => file.text.endsWith("*/", end);
    this.idl = idl;
    this.file = file;
    this.offset = offset;
    this.token = tokens.find(({ kind, start, end }) => kind !== "symbol" && start <= offset && offset <= end);
    this.before = tokens.filter((token) => token !== this.token && token.end <= offset && token.kind !== "directive");
    this.isInComment = comments.some(({ start, end }) => start < offset && offset <= end - Number(isClosed(end)));
  }

  /** The name here, and what it stands for. */
  get mention(): Mention | undefined {
    const { idl, file, offset, token } = this;
    const known = idl.mentions.find(({ at }) => at.file.name === file.name && at.start <= offset && offset <= at.end);
    if (known || !isName(token) || !idl.syntax.unsure.has(token.text)) return known;
    const target =
      this.lookedIn.find(({ entries }) => entries.has(token.text))?.entries.get(token.text)?.definition.name ??
      this.unparsed.find(({ text }) => text === token.text);
    return target && { at: token, target };
  }

  /** The names that are declared by statements with a syntax error. */
  get unparsed(): Token[] {
    const { syntax, declarations } = this.idl;
    return syntax.tokens.filter(
      (token, index) =>
        isName(token) && DECLARING.includes(syntax.tokens[index - 1]?.text ?? "") && !declarations.has(token),
    );
  }

  /** The modules and the interface around it, with what that inherits from, innermost first. */
  get scopes(): Scope[] {
    const open: (Scope | undefined)[] = [this.idl.scope];
    let named: Scope | undefined;
    for (const [index, token] of this.before.entries()) {
      const previous = this.before[index - 1];
      if (previous?.kind === "word" && ["module", "interface"].includes(previous.text))
        named = open.findLast(Boolean)?.entries.get(token.text)?.inner;
      if (token.kind !== "symbol" || !"{};".includes(token.text)) continue;
      if (token.text === "{") open.push(named);
      else if (token.text === "}" && open.length > 1) open.pop();
      named = undefined;
    }
    return open.reverse().flatMap((scope) => (scope ? [scope, ...scope.bases] : []));
  }

  /** The scopes to look in for the name here: after `a::`, those of `a`. */
  get lookedIn(): Scope[] {
    const path: string[] = [];
    let index = this.before.length - 1;
    for (; isSymbol(this.before[index], "::"); index -= 2) {
      const part = this.before[index - 1];
      if (!isName(part) || part.end !== this.before[index]?.start) return inside([this.idl.scope], path);
      path.unshift(part.text);
    }
    return inside(this.scopes, path);
  }
}

function inside(scopes: Scope[], [first, ...rest]: readonly string[]): Scope[] {
  if (first === undefined) return scopes;
  const inner = scopes.map(({ entries }) => entries.get(first)?.inner).find(Boolean);
  return inner ? inside([inner, ...inner.bases], rest) : [];
}
