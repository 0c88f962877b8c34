/** A set of characters, in ECMAScript syntax under the `u` flag. */
export interface CharSet {
  /** What stands between the brackets of a class. */
  members: string;
  /** Patterns of one character each, for what a class cannot hold. */
  others?: string[];
}

/** One character, for use inside a class or outside. */
export function spell(code: number, inClass: boolean): string {
  const char = String.fromCodePoint(code);
  if ((inClass ? "\\]^-[" : "\\^$.*+?()[]{}|").includes(char)) return `\\${char}`;
  return /[ -~\p{L}\p{N}]/u.test(char) ? char : `\\u{${code.toString(16)}}`;
}

export function union(sets: readonly CharSet[]): CharSet {
  return { members: sets.map(({ members }) => members).join(""), others: sets.flatMap(({ others = [] }) => others) };
}

export function complement(set: CharSet): CharSet {
  return { members: "", others: [set.others?.length ? `(?:(?!${patternOf(set)})[\\s\\S])` : `[^${set.members}]`] };
}

export function intersection(a: CharSet, b: CharSet): CharSet {
  return { members: "", others: [`(?:(?=${patternOf(b)})${patternOf(a)})`] };
}

/** The pattern for one character of a set. Its alternatives exclude each other, so that a loop over it is linear. */
export function patternOf({ members, others = [] }: CharSet): string {
  const choices = members === "" && others.length > 0 ? others : [`[${members}]`, ...others];
  return choices.length === 1 ? choices.join("") : `(?:(?=${choices.join("|")})[\\s\\S])`;
}

/** Looks at the alphabets at the start of Unicode, which is where classes are subtracted from each other. */
export function overlap(a: CharSet, b: CharSet): boolean {
  const both = new RegExp(patternOf(intersection(a, b)), "u");
  return both.test(String.fromCodePoint(...Array(0x800).keys()));
}

let casePairs: [string, string][] | undefined;

/** Each letter with its other case. The Kelvin sign and the like stay apart from ASCII, as in Java. */
function pairsOfCases(): [string, string][] {
  casePairs ??= Array.from({ length: 0x1f000 }, (_, code) => String.fromCodePoint(code)).flatMap((char) =>
    [char.toLowerCase(), char.toUpperCase()]
      .filter((other) => other !== char && [...other].length === 1 && char < "\x80" === other < "\x80")
      .map((other): [string, string] => [char, other]),
  );
  return casePairs;
}

/** A set with the other case of each of its letters. Node 20 has no flag for a part of a pattern. */
export function inAnyCase(set: CharSet): CharSet {
  const member = new RegExp(patternOf(set), "u");
  const missing = pairsOfCases().filter(([char, other]) => member.test(other) && !member.test(char));
  const codes = new Set(missing.map(([char]) => char.codePointAt(0) ?? 0));
  let added = "";
  for (const code of codes) {
    if (!codes.has(code - 1)) added += spell(code, true);
    else if (!codes.has(code + 1)) added += `-${spell(code, true)}`;
  }
  return union([set, { members: added }]);
}
