import type { Reporter } from "../../../source/diagnostics.js";
import { SOURCE_LIMITS } from "../../../source/limits.js";
import type { Token } from "./token.js";

/** Thrown once a syntax error is reported, to get back to where parsing can go on. */
const GIVE_UP = Symbol("syntax error");

/** The parser's place in the tokens, and its recovery from errors. */
export class Cursor {
  /** Names in what could not be parsed. One of them may have been declared there, so its uses are not reported. */
  readonly unsure = new Set<string>();
  /** All of the statement that each item came from. */
  readonly extents = new Map<unknown, Token>();
  readonly #tokens: readonly Token[];
  readonly #end: Token;
  readonly #reporter: Reporter;
  #index = 0;
  #depth = 0;
  #lastFault = -1;

  constructor(tokens: readonly Token[], end: Token, reporter: Reporter) {
    this.#tokens = tokens;
    this.#end = end;
    this.#reporter = reporter;
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#end;
  }

  next(): Token {
    return this.#tokens[this.#index++] ?? this.#end;
  }

  get done(): boolean {
    return this.#index >= this.#tokens.length;
  }

  /** Whether a symbol or a keyword comes next. */
  at(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === "symbol" || token.kind === "word");
  }

  atName(ahead = 0): boolean {
    return this.peek(ahead).kind === "word" || this.peek(ahead).kind === "name";
  }

  /** Whether the token follows the one before it without a space. */
  touches(ahead = 0): boolean {
    return this.peek(ahead).start === this.peek(ahead - 1).end;
  }

  accept(text: string): Token | undefined {
    return this.at(text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.expected(`\`${text}\``);
  }

  /** Any word will do: where a name must stand, a keyword is unambiguous. */
  name(what = "a name"): Token {
    if (this.atName()) return this.next();
    return this.expected(what, this.at("[") && this.at("]", 1) ? "write a list as `sequence<T>`" : undefined);
  }

  /** A missing semicolon is reported, and parsing goes on if a line or a block ends there. */
  semicolon(): void {
    if (this.accept(";")) return;
    const [last, token] = [this.peek(-1), this.peek()];
    if (this.done && last.text === "}" && this.#depth === 0) {
      this.#reporter.warning("missing-semicolon", "the file ends without a `;`", last, { help: "add a semicolon" });
      return;
    }
    if (!this.done && !this.at("}") && !last.file.text.slice(last.end, token.start).includes("\n"))
      this.expected("`;`");
    this.#report("expected `;` after this", last, "add a semicolon");
  }

  expected(what: string, help = `write ${what} here`): never {
    const token = this.peek();
    const found = this.done ? "the end of the file" : token.kind === "string" ? "a string" : `\`${token.text}\``;
    return this.fail(`expected ${what}, found ${found}`, help);
  }

  fail(message: string, help: string, code = "syntax"): never {
    if (this.peek().kind !== "fault") this.#report(message, this.peek(), help, code);
    throw GIVE_UP;
  }

  /** Passes over a brace that closes nothing. */
  stray(): void {
    this.#report("this `}` closes nothing", this.peek(), "remove it");
    this.next();
  }

  /** Parses something that may contain itself. */
  nested<T>(parse: () => T): T {
    if (this.#depth >= SOURCE_LIMITS.nesting) {
      this.fail(
        `this nests deeper than the limit of ${SOURCE_LIMITS.nesting} levels`,
        "give inner parts names of their own",
        "too-deep",
      );
    }
    this.#depth++;
    try {
      return parse();
    } finally {
      this.#depth--;
    }
  }

  /** Items between commas, up to `close`. A trailing comma is fine. */
  list<T>(close: string, parse: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(close)) {
      items.push(parse());
      if (!this.at(close) && !this.accept(",")) this.expected(`\`,\` or \`${close}\``);
    }
    return items;
  }

  /** Statements between braces. A faulty one is skipped. */
  block<T>(parse: () => T[]): T[] {
    const opening = this.expect("{");
    const items = this.nested(() => this.statements(parse));
    if (!this.accept("}")) this.#report("this `{` is never closed", opening, "add `};` where the block ends");
    return items;
  }

  statements<T>(parse: () => T[]): T[] {
    const items: T[] = [];
    while (!this.done && !this.at("}")) {
      if (this.accept(";")) continue;
      const [start, first] = [this.#index, this.peek()];
      try {
        for (const item of parse()) {
          items.push(item);
          this.extents.set(item, first.through(this.peek(-1)));
        }
      } catch (error) {
        if (error !== GIVE_UP) throw error;
        this.#skipStatement(start);
      }
    }
    return items;
  }

  /** Goes past the `;` of the statement that began at `start`, or up to the brace that closes its block. */
  #skipStatement(start: number): void {
    const fault = this.#index;
    let braces = 0;
    for (this.#index = start; !this.done; this.#index++) {
      const isPast = this.#index >= fault;
      if (this.atName()) this.unsure.add(this.peek().text);
      if (this.at("{")) braces++;
      else if (this.at("}") && --braces < 0 && isPast) return;
      // An unclosed string has swallowed the rest of its line, semicolon and all.
      else if (isPast && braces <= 0 && (this.at(";") || this.peek().kind === "fault")) break;
    }
    this.#index++;
  }

  #report(message: string, at: Token, help: string, code = "syntax"): void {
    const position = Math.min(this.#index, this.#tokens.length);
    if (position !== this.#lastFault) this.#reporter.error(code, message, at, { help });
    this.#lastFault = position;
  }
}
