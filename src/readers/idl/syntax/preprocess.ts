import { pathToFileURL } from "node:url";
import type { Reporter } from "../../../source/diagnostics.js";
import { SOURCE_LIMITS } from "../../../source/limits.js";
import type { SourceFile } from "../../../source/source-file.js";
import type { Sources } from "../../../source/sources.js";
import { tokenize } from "./lexer.js";
import { Token } from "./token.js";

export interface Pragma {
  /** What follows `#pragma`. */
  text: string;
  at: Token;
}

interface Condition {
  at: Token;
  active: boolean;
  /** An earlier branch was taken, or the whole is skipped. */
  settled: boolean;
}

const MOST_MACRO_USES = 100_000;
const FAULT_HELP: [RegExp, string][] = [
  [/^this comment/, "end it with `*/`"],
  [/^this string/, "end it with a quote; write a line break as \\n"],
  [/^"\?/, "write @optional before what may be left out"],
  [/^/, "remove it; a name has ASCII letters, digits and underscores, and @rename gives any other wire name"],
];

/** Follows `#include`, `#define` and conditions, and gives the tokens that remain. */
export class Preprocessor {
  readonly tokens: Token[] = [];
  readonly pragmas: Pragma[] = [];
  /** The tokens that a condition leaves out. */
  readonly skipped: Token[] = [];
  readonly #sources: Sources;
  readonly #reporter: Reporter;
  readonly #macros = new Map<string, Token[]>();
  readonly #seen = new Set<string>();
  /** The files being read, each with whether a guard lets it be included again. */
  readonly #open = new Map<string, boolean>();
  #budget = MOST_MACRO_USES;

  constructor(sources: Sources, reporter: Reporter) {
    this.#sources = sources;
    this.#reporter = reporter;
  }

  read(file: SourceFile, url: URL): void {
    const tokens = tokenize(file);
    const conditions: Condition[] = [];
    this.#seen.add(url.href);
    this.#open.set(url.href, /^#\s*(ifndef\s|if\s*!\s*defined|pragma\s+once)/.test(tokens[0]?.text ?? ""));
    for (const token of tokens) {
      if (token.kind === "directive") this.#directive(token, conditions, url);
      else if (conditions.at(-1)?.active !== false) this.#emit(token);
      else this.skipped.push(token);
    }
    for (const { at } of conditions)
      this.#reporter.error("bad-directive", "this condition is never closed", at, { help: "add `#endif`" });
    this.#open.delete(url.href);
  }

  #emit(token: Token, depth = 0): void {
    const name = token.kind === "name" ? `_${token.text}` : token.text;
    const macro = (token.kind === "word" || token.kind === "name") && this.#macros.get(name);
    if (token.kind === "fault") {
      this.#reporter.error("syntax", token.text, token, {
        help: FAULT_HELP.find(([start]) => start.test(token.text))?.[1],
      });
      if (token.text.startsWith("this string")) this.tokens.push(token);
    } else if (!macro) this.tokens.push(token);
    else if (depth >= SOURCE_LIMITS.nesting || this.#budget-- <= 0) {
      if (this.#budget >= -1)
        this.#reporter.error("too-deep", "macros expand too far", token, { help: "use `const` and `typedef`" });
    } else {
      this.#macros.delete(name);
      for (const part of macro) {
        const expanded = new Token(part.kind, part.text, token.file, token.start, token.end);
        expanded.origin = part;
        this.#emit(expanded, depth + 1);
      }
      this.#macros.set(name, macro);
    }
  }

  #directive(token: Token, conditions: Condition[], url: URL): void {
    const [, name = "", rest = ""] = /^#\s*(\w*)\s*(.*)$/s.exec(token.text) ?? [];
    const argument = rest.replace(/(^|\s)\/[/*].*$/s, "").trim();
    const fail = (message: string, help: string): void =>
      this.#reporter.error("bad-directive", message, token, { help });
    const current = conditions.at(-1);
    if (name === "if" || name === "ifdef" || name === "ifndef") {
      const skipped = current?.active === false;
      const active =
        !skipped && (name === "if" ? this.#holds(argument, token) : this.#macros.has(argument) === (name === "ifdef"));
      conditions.push({ at: token, active, settled: active || skipped });
    } else if (name === "else" || name === "elif" || name === "endif") {
      if (!current) fail(`\`#${name}\` has no \`#if\``, "remove it, or open the condition");
      else if (name === "endif") conditions.pop();
      else {
        current.active = !current.settled && (name === "else" || this.#holds(argument, token));
        current.settled ||= current.active;
      }
    } else if (current?.active === false) return;
    else if (name === "include") this.#include(argument, token, url);
    else if (name === "pragma") this.pragmas.push({ text: rest.trim(), at: token });
    else if (name === "undef") this.#macros.delete(argument);
    else if (name === "error") fail(`#error ${argument}`, "the file says that it cannot be used this way");
    else if (name !== "define")
      fail(`\`#${name}\` is not a directive`, "use #include, #pragma, #define or a condition");
    else {
      const macro = /^\w+(?![\w(])/.exec(rest)?.[0];
      if (macro) this.#macros.set(macro, tokenize(token.file, token.end - rest.length + macro.length, token.end));
      else fail("a macro needs a name, and takes no parameters", "write `#define NAME value`");
    }
  }

  /** Conditions are `defined`, numbers and macros, with `!`, `&&` and `||`. */
  #holds(condition: string, at: Token): boolean {
    const test = (term: string): boolean => {
      const [, not, defined, word] = /^\s*(!?)\s*(?:defined[\s(]+(\w+)[\s)]*|(\w+)\s*)$/.exec(term) ?? [];
      if (not === undefined)
        this.#reporter.error("bad-directive", "this condition is not supported", at, {
          help: "use `defined(NAME)`, `!`, `&&` and `||`",
        });
      const value = defined ? this.#macros.has(defined) : Number(this.#macros.get(word ?? "")?.[0]?.text ?? word) > 0;
      return value !== (not === "!");
    };
    return condition.split("||").some((all) => all.split("&&").every(test));
  }

  #include(argument: string, token: Token, from: URL): void {
    const path = /^["<](.+)[">]$/.exec(argument)?.[1]?.replaceAll("\\", "/");
    if (!path)
      return this.#reporter.error("bad-directive", "`#include` needs a path", token, {
        help: 'write `#include "file.idl"`',
      });
    const at = token.within(path);
    const isAbsolute = /^(\/|\w:)/.test(path) && from.protocol === "file:";
    const url = this.#sources.locate(
      isAbsolute ? pathToFileURL(path) : new URL(`./${path.split("/").map(encodeURIComponent).join("/")}`, from),
    );
    if (this.#open.get(url.href) === false) {
      this.#reporter.error("include-cycle", `${path} includes itself`, at, {
        help: "remove this include, or give the file an include guard",
      });
    } else if (this.#open.size >= SOURCE_LIMITS.nesting) {
      this.#reporter.error("too-deep", `includes nest deeper than the limit of ${SOURCE_LIMITS.nesting} levels`, at, {
        help: "include the files from one place",
      });
    } else if (!this.#seen.has(url.href)) {
      const file = this.#sources.read(url, this.#reporter, at);
      if (file) this.read(file, url);
    }
  }
}
