import { type CharSet, complement, inAnyCase, intersection, overlap, spell, union } from "./char-set.js";
import { type Cursor, Untranslatable } from "./cursor.js";
import { posixMembers, propertyMembers } from "./named-sets.js";

const CONTROLS = new Map(Object.entries({ a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 }));

/** The characters of `\Q…\E`, if that is next. */
export function readQuoted(cursor: Cursor): number[] | undefined {
  const quoted = cursor.takeForeign(/\\Q([\s\S]*?)(?:\\E|$)/y)?.[1];
  return quoted === undefined ? quoted : Array.from(quoted, (char) => char.codePointAt(0) ?? 0);
}

/** One character, or an escape that stands for a set of them. */
export function readCharacter(cursor: Cursor): number | CharSet {
  if (!cursor.take(/\\/y)) return cursor.takeCodePoint();
  const shorthand = cursor.take(/[dDsSwW]/y);
  if (shorthand) return { members: `\\${shorthand[0]}` };
  const property = cursor.takeForeign(/([pP])(?:\{(\^?)([^}]*)\}|([A-Z]))/y);
  if (property) {
    const [written, sign, caret, name, letter = ""] = property;
    const members = propertyMembers(name ?? letter) ?? cursor.refuse(`\\${written}`);
    return (sign === "P") !== (caret === "^") ? complement({ members }) : { members };
  }
  return readCode(cursor);
}

function readCode(cursor: Cursor): number {
  const pair = cursor.take(/u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/iy);
  if (pair) return String.fromCharCode(...pair.slice(1).map((hex) => Number.parseInt(hex, 16))).codePointAt(0) ?? 0;
  const hex =
    cursor.take(/x([\da-fA-F]{2})|u([\da-fA-F]{4})/y) ?? cursor.takeForeign(/[xu]\{([\da-fA-F]+)\}|U([\da-fA-F]{8})/y);
  if (hex) return Number.parseInt(hex[1] ?? hex[2] ?? "", 16);
  const long = cursor.sees(/0[0-3][0-7]{2}/y);
  if (long) cursor.refuse(`\\${long[0]}`, "which is one character in Java and two elsewhere");
  const octal = cursor.take(/([0-3][0-7]{0,2}|[4-7][0-7]?)/y) ?? cursor.takeForeign(/o\{([0-7]+)\}/y);
  if (octal) return Number.parseInt(octal[1] ?? "", 8);
  const control = cursor.take(/c([A-Za-z])/y)?.[1];
  if (control) return control.charCodeAt(0) % 32;
  const named = CONTROLS.get((cursor.take(/[bfnrtv]/y) ?? cursor.takeForeign(/[ae]/y))?.[0] ?? "");
  if (named !== undefined) return named;
  const space = cursor.sees(/[hH]/y);
  if (space) cursor.refuse(`\\${space[0]}`, "which is about hex digits in Ruby and about spaces in Java");
  // JavaScript would read each of these as the letter itself.
  const unknown = cursor.sees(/[cCgiIKlLmMNpPUVXyY]/y);
  return unknown ? cursor.refuse(`\\${unknown[0]}`) : cursor.takeCodePoint();
}

/** A class, from after its `[`. An inner `[` opens a class of its own, as in Java and Ruby, if all of them then close. */
export function readClass(cursor: Cursor, ignoreCase: boolean): CharSet {
  const { at, isForeign } = cursor;
  try {
    return readMembers(cursor, ignoreCase, true);
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    Object.assign(cursor, { at, isForeign });
    return readMembers(cursor, ignoreCase, false);
  }
}

function readMembers(cursor: Cursor, ignoreCase: boolean, nests: boolean, isAtStart = true): CharSet {
  const isNegated = isAtStart && cursor.take(/\^/y) !== undefined;
  const gather = (sets: CharSet[]): CharSet => (ignoreCase ? inAnyCase(union(sets)) : union(sets));
  const kept: CharSet[] = [];
  // JavaScript closes the class of `[]abc]` at once.
  let sets: CharSet[] = cursor.takeForeign(/\](?=(?:\\[\s\S]|[^[\]\\]|\[(?=\]))*\])/y) ? [{ members: "\\]" }] : [];
  while (!cursor.take(/\]/y)) {
    const posix = cursor.takeForeign(/\[:(\^?)([a-z]+):\]/y);
    const collating = cursor.sees(/\[([=.])\w+\1\]/y);
    if (collating) cursor.refuse(collating[0]);
    if (posix) {
      const members = posixMembers(posix[2] ?? "") ?? cursor.refuse(posix[0]);
      sets.push(posix[1] ? complement({ members }) : { members });
    } else if (nests && sets.length > 0 && cursor.take(/&&(?!\])/y)) {
      const isSure = cursor.sees(/\[|\\[pP]/y);
      const [left, right] = [gather(sets), readMembers(cursor, ignoreCase, nests, false)];
      // Among punctuation, an ampersand may just have been typed twice. What only repeats the class cannot be more of it.
      const intersects = isSure !== undefined || !overlap(right, complement(left));
      cursor.isForeign ||= intersects;
      sets = intersects ? [intersection(left, right)] : [left, { members: "&" }, right];
      break;
    } else if (nests && cursor.sees(/-?\[(?!\]|:\^?[a-z]+:\])/y)) {
      const hasDash = cursor.takeForeign(/-?\[/y)?.[0] === "-[";
      const inner = readMembers(cursor, ignoreCase, nests);
      // .NET subtracts here. Java adds, which no one does with what the class has already.
      if (hasDash && cursor.sees(/\]/y) && overlap(union(sets), inner)) kept.push(complement(inner));
      else sets.push({ members: hasDash ? "\\-" : "" }, inner);
    } else sets.push(readRange(cursor, nests));
  }
  const set = kept.reduce(intersection, gather(sets));
  return isNegated ? complement(set) : set;
}

function readRange(cursor: Cursor, nests: boolean): CharSet {
  const asSet = (item: number | CharSet): CharSet => (typeof item === "number" ? { members: spell(item, true) } : item);
  const quoted = readQuoted(cursor);
  if (quoted) return union(quoted.map(asSet));
  const first = readCharacter(cursor);
  if (typeof first !== "number" || !cursor.take(nests ? /-(?![[\]])/y : /-(?!\]|\[:)/y)) return asSet(first);
  const last = readCharacter(cursor);
  if (typeof last !== "number") return union([asSet(first), { members: "\\-" }, last]);
  if (last < first) throw new Untranslatable("has a range that runs backwards");
  return { members: `${spell(first, true)}-${spell(last, true)}` };
}
