import type { Located } from "../../../source/diagnostics.js";
import type { Place, SourceFile } from "../../../source/source-file.js";

/** A `name` was escaped, and so is never a keyword; a `word` may be either. A `fault` has its message as its text. */
export type TokenKind = "word" | "name" | "integer" | "float" | "string" | "symbol" | "directive" | "fault" | "end";

export class Token implements Located {
  readonly kind: TokenKind;
  /** Without quotes and escapes. */
  readonly text: string;
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  /** The documentation comment that stands before it. */
  doc: string | undefined;
  /** For what a macro expands to: the token in the `#define`. */
  origin: Token | undefined;

  constructor(kind: TokenKind, text: string, file: SourceFile, start: number, end: number) {
    this.kind = kind;
    this.text = text;
    this.file = file;
    this.start = start;
    this.end = end;
  }

  locate(): () => Place {
    return () => this.file.place(this.start, this.end);
  }

  /** The place of some text inside the token, or of the whole token if an escape hides it. */
  within(text: string): Located {
    const offset = this.file.text.slice(this.start, this.end).indexOf(text);
    const start = this.start + offset;
    return offset < 0 ? this : new Token(this.kind, text, this.file, start, start + text.length);
  }

  /** From this token to the end of a later one. */
  through(last: Token, text = this.text): Token {
    return new Token(this.kind, text, this.file, this.start, last.file === this.file ? last.end : this.end);
  }
}
