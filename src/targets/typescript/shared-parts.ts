import { groupBy } from "../../hir/json.js";
import { capitalize } from "../../hir/names.js";
import type { Symbols } from "./symbols.js";

/** One use of a part of a contract, such as a header, that other operations may have too. */
export interface Use<Subject> {
  subject: Subject;
  /** All that would be written for it. Uses with the same text and the same component are one part. */
  text: string;
  /** The name under which the contract shares it. */
  component?: string | undefined;
  /** The method that has it. */
  method: string;
  /** The name that it should get. Few uses are asked for theirs. */
  name(): string;
}

type Uses<Subject> = [Use<Subject>, ...Use<Subject>[]];

/** A part that is declared once, and referred to by its name. */
export interface SharedPart<Subject> {
  name: string;
  /** Its first use. */
  subject: Subject;
}

/**
 * A part that is not a component may be shared through another file or a YAML anchor, or be the same by chance. It gets
 * a name from this many uses on. With fewer, the copies are easier to read, and a change to them is still small.
 */
const MIN_UNNAMED_USES = 8;
/** A shorter text is about as long as its name. */
const MIN_UNNAMED_LENGTH = 40;

/** Finds the parts that are worth declaring once. */
export class SharedParts<Subject> {
  /** In the order of their first use. */
  readonly parts: SharedPart<Subject>[];
  /** The name of the part that a use refers to. A use that is written in place has none. */
  readonly names = new Map<Subject, string>();

  constructor(uses: readonly Use<Subject>[], symbols: Symbols) {
    const groups = [...groupBy(uses, ({ text, component = "" }) => `${component}\0${text}`).values()].filter(
      isWorthAName,
    );
    // A name should not change with an edit elsewhere. So the part with the most uses gets the plain one, and a part
    // without a component is told from its namesakes by its first method, and not by a number.
    const isUnnamed = ([{ component }]: Uses<Subject>): number => Number(component === undefined);
    for (const group of groups.toSorted((a, b) => isUnnamed(a) - isUnnamed(b) || b.length - a.length)) {
      const [first] = group;
      const wanted = first.name();
      const name = symbols.claim(wanted, isUnnamed(group) ? `${wanted}Of${capitalize(first.method)}` : wanted);
      for (const { subject } of group) this.names.set(subject, name);
    }
    this.parts = groups.map(([{ subject }]) => ({ name: this.names.get(subject) as string, subject }));
  }
}

function isWorthAName(uses: Uses<unknown>): boolean {
  const [{ component, text }] = uses;
  if (component !== undefined) return uses.length > 1;
  return uses.length >= MIN_UNNAMED_USES && text.length >= MIN_UNNAMED_LENGTH;
}
