import { type CharSet, inAnyCase, patternOf, spell } from "./char-set.js";
import { readCharacter, readClass, readQuoted } from "./classes.js";
import { type Cursor, Untranslatable } from "./cursor.js";

/** What holds for the rest of a group. */
interface Mode {
  i?: boolean;
  m?: boolean;
  s?: boolean;
  x?: boolean;
  /** Inside a lookbehind, which is matched from right to left. */
  backwards?: boolean;
}

const QUANTIFIER = /[*+?]|\{\d+(?:,\d*)?\}/y;
const ASSERTION = /^(?:[$^]|\\[bB]|\(\?<?[=!])/;

/** Rewrites the syntax of Python, Ruby, Java, .NET, Go and POSIX into ECMAScript's under the `u` flag. */
export class Translation {
  readonly #cursor: Cursor;
  /** The name of each capturing group so far. */
  readonly #groups: (string | undefined)[] = [];
  /** Atomic groups need captures of their own, so those that may be referred to go by name. */
  readonly #namesGroups: boolean;
  #atomics = 0;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    this.#namesGroups = /\\[1-9k]|\(\?P=/.test(cursor.text);
  }

  whole(): string {
    const result = this.#sequence({});
    if (!this.#cursor.isAtEnd) throw new Untranslatable("closes a group that is not open");
    return result;
  }

  #sequence(outer: Mode): string {
    const cursor = this.#cursor;
    let mode = outer;
    let result = "";
    for (this.#skip(mode); !cursor.isAtEnd && !cursor.sees(/\)/y); this.#skip(mode)) {
      const flags = cursor.takeForeign(/\(\?([a-zA-Z-]+)\)/y)?.[1];
      if (flags !== undefined) mode = this.#withFlags(mode, flags);
      else if (cursor.take(/\|/y)) result += "|";
      else {
        const atoms = readQuoted(cursor)?.map((code) => literal(code, mode)) ?? [this.#atom(mode)];
        const last = atoms.pop();
        result += atoms.join("") + (last === undefined ? "" : this.#quantified(last, mode));
      }
    }
    return result;
  }

  #skip({ x }: Mode): void {
    while (this.#cursor.takeForeign(x ? /\s+|#.*|\(\?#[^)]*\)/y : /\(\?#[^)]*\)/y));
  }

  #withFlags(mode: Mode, flags: string): Mode {
    const result = { ...mode };
    let isOn = true;
    for (const flag of flags) {
      const isIdle = flag === "a" || (flag === "u" && !/\\[bdsw]/i.test(this.#cursor.text));
      if (flag === "-") isOn = false;
      else if (flag === "i" || flag === "m" || flag === "s" || flag === "x") result[flag] = isOn;
      else if (!isIdle) this.#cursor.refuse(`(?${flag})`);
    }
    return result;
  }

  #quantified(atom: string, mode: Mode): string {
    const cursor = this.#cursor;
    const readCount = (): string | undefined => {
      this.#skip(mode);
      return (cursor.take(QUANTIFIER) ?? cursor.takeForeign(/\{,\d+\}/y))?.[0];
    };
    const count = readCount()?.replace("{,", "{0,");
    if (count === undefined) return atom;
    const repeated = (ASSERTION.test(atom) ? `(?:${atom})` : atom) + count + (cursor.take(/\?/y)?.[0] ?? "");
    const result = cursor.takeForeign(/\+/y) ? this.#atomic(repeated, mode) : repeated;
    const second = readCount();
    return second === undefined ? result : cursor.refuse(second, "a second count that Ruby applies and Java ignores");
  }

  /** A lookahead never gives back what it has matched. */
  #atomic(inner: string, { backwards }: Mode): string {
    if (backwards) throw new Untranslatable("has an atomic part in a lookbehind");
    const name = `a${++this.#atomics}`;
    return `(?:(?=(?<${name}>${inner}))\\k<${name}>)`;
  }

  #atom(mode: Mode): string {
    const cursor = this.#cursor;
    if (cursor.sees(QUANTIFIER)) throw new Untranslatable("repeats nothing");
    if (cursor.take(/\^/y)) return mode.m ? "(?<![^\\n])" : "^";
    if (cursor.take(/\$/y)) return mode.m ? "(?![^\\n])" : "$";
    if (cursor.take(/\./y)) return mode.s ? "[\\s\\S]" : ".";
    if (cursor.take(/\[/y)) return patternOf(readClass(cursor, mode.i === true));
    if (cursor.takeForeign(/\\[AG]/y)) return "^";
    if (cursor.takeForeign(/\\[zZ]/y)) return "$";
    if (cursor.takeForeign(/\\R/y)) return "(?:\\r\\n|(?!\\r\\n)[\\n-\\r\\x85\\u2028\\u2029])";
    return (
      cursor.take(/\\[bB]/y)?.[0] ??
      this.#backreference(mode) ??
      (cursor.take(/\(/y) ? this.#group(mode) : literal(readCharacter(cursor), mode))
    );
  }

  #backreference({ i }: Mode): string | undefined {
    const cursor = this.#cursor;
    const match =
      cursor.take(/\\(?![1-3][0-7]{2})([1-9]\d*)|\\k<(\w+)>/y) ?? cursor.takeForeign(/\\k['{](\w+)['}]|\(\?P=(\w+)\)/y);
    if (!match) return undefined;
    const name = match[1] ?? match[2] ?? "";
    const number = /^\d+$/.test(name) ? Number(name) : this.#groups.indexOf(name) + 1;
    if (number < 1 || number > this.#groups.length) throw new Untranslatable("refers to a group that it lacks");
    return i ? cursor.refuse(match[0], "which cannot ignore case here") : `\\k<g${number}>`;
  }

  #group(mode: Mode): string {
    const cursor = this.#cursor;
    const body = (inner: Mode): string => {
      const text = this.#sequence(inner);
      if (!cursor.take(/\)/y)) throw new Untranslatable("leaves a group open");
      return text;
    };
    if (cursor.take(/\?:/y)) return `(?:${body(mode)})`;
    const look = cursor.take(/\?<?[=!]/y)?.[0];
    if (look) return `(${look}${body({ ...mode, backwards: look.includes("<") })})`;
    if (cursor.takeForeign(/\?>/y)) return this.#atomic(body(mode), mode);
    const flags = cursor.takeForeign(/\?([a-zA-Z-]+):/y)?.[1];
    if (flags !== undefined) return `(?:${body(this.#withFlags(mode, fromRuby(flags)))})`;
    const name = (cursor.take(/\?<(\w+)>/y) ?? cursor.takeForeign(/\?(?:P<|')(\w+)[>']/y))?.[1];
    const unknown = name === undefined && cursor.sees(/[?*]./y);
    if (unknown) cursor.refuse(`(${unknown[0]}`);
    const number = this.#groups.push(name);
    return `(${this.#namesGroups ? `?<g${number}>` : ""}${body(mode)})`;
  }
}

/** Ruby prints all three of its flags in one order, and its `m` is what others call `s`. */
function fromRuby(flags: string): string {
  const isRuby = /^m?i?x?(-m?i?x?)?$/.test(flags) && [...flags.replace("-", "")].sort().join("") === "imx";
  return isRuby ? flags.replace("m", "s") : flags;
}

function literal(item: number | CharSet, { i }: Mode): string {
  const set = typeof item === "number" ? { members: spell(item, true) } : item;
  const folded = i ? inAnyCase(set) : set;
  if (typeof item === "number" && folded.members === set.members) return spell(item, false);
  return /^\\(\w|p\{[^}]*\})$/.test(folded.members) && !folded.others?.length ? folded.members : patternOf(folded);
}
