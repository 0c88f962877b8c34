import { type Concatenation, isDisjointWith, JS, NFA, type NoParent, type Quantifier, visitAst } from "refa";
import { analyse, type Literal } from "scslre";

/** How the time of a failing match can grow with the length of the text. */
export type Growth = "linear" | "polynomial" | "exponential";

/** Finds the usual causes of backtracking; it is no proof that there is none. */
export function growthOf(pattern: string): Growth {
  // As the runtime compiles it: with the `u` flag where that is legal.
  for (const flags of ["u", ""]) {
    try {
      new RegExp(pattern, flags);
      const literal = { source: pattern, flags };
      const { reports } = analyse(literal);
      if (reports.some(({ exponential }) => exponential) || repeatsOverlap(literal)) return "exponential";
      return reports.length > 0 ? "polynomial" : "linear";
    } catch {
      // Not a pattern under these flags.
    }
  }
  return "linear";
}

/** scslre compares quantifiers with each other. This finds a loop whose alternatives share a text, as in `(\w|\d)+`. */
function repeatsOverlap(literal: Literal): boolean {
  try {
    const { expression, maxCharacter } = JS.Parser.fromLiteral(literal).parse({
      assertions: "parse",
      backreferences: "disable",
      simplify: false,
    });
    const automaton = (node: NoParent<Concatenation>): NFA =>
      NFA.fromRegex([node], { maxCharacter }, { assertions: "disable", unknowns: "disable" });
    const overlap = (alternatives: readonly NoParent<Concatenation>[], loop?: NoParent<Quantifier>): boolean => {
      if (alternatives.length < 2) return false;
      const earlier = NFA.empty({ maxCharacter });
      return alternatives.some((alternative) => {
        const texts = automaton(alternative);
        texts.withoutEmptyWord();
        if (loop) texts.append(automaton({ type: "Concatenation", elements: [{ ...loop, min: 0 }] }));
        const isShared = !isDisjointWith(earlier, texts);
        earlier.union(texts);
        return isShared;
      });
    };
    // Nothing can fail after a loop that ends the pattern, so it never has to give a text back.
    const last = new Set(expression.alternatives.map(({ elements }) => elements.at(-1)));
    const loops: NoParent<Quantifier>[] = [];
    let found = false;
    visitAst(expression, {
      onQuantifierEnter(node) {
        if (node.max === Number.POSITIVE_INFINITY && !last.has(node)) loops.push(node);
        if (loops.length > 0) found ||= overlap(node.alternatives, loops.at(-1) === node ? node : undefined);
      },
      onQuantifierLeave(node) {
        if (loops.at(-1) === node) loops.pop();
      },
      onAlternationEnter(node) {
        if (loops.length > 0) found ||= overlap(node.alternatives);
      },
    });
    return found;
  } catch {
    // The automaton would be too large.
    return false;
  }
}
