import { closest, distance } from "fastest-levenshtein";
import { compact } from "../hir/json.js";
import { type Place, SourceFile } from "./source-file.js";

export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** How to mend it. */
  help?: string;
  place?: Place;
  /** The other side of a conflict. */
  related?: { message: string; place: Place };
}

/** Something that has a place. Working the place out may be costly, so it is asked for once all faults are known. */
export interface Located {
  locate(): () => Place;
}

interface Details {
  help?: string;
  related?: { message: string; at: Located };
}

/** A place that is known already. */
export function locatedAt(place: Place): Located {
  return { locate: () => () => place };
}

/** For a warning that stands in for a withdrawn error. */
export function detailsOf({ help, place }: Diagnostic): Details {
  return { help, related: place && { message: "the error is here", at: locatedAt(place) } };
}

/** The start of a file, for a fault of the file as a whole. */
export function wholeFile(name: string): Located {
  return locatedAt(new SourceFile(name, "").place(0));
}

/** Collects faults while the work goes on, so that one run reports them all. */
export class Reporter {
  readonly #pending: (() => Diagnostic)[] = [];
  readonly #converting: boolean;
  failed = false;

  /** `converting` says that the contract is to be written out again, so that what the HIR leaves out matters. */
  constructor(converting = false) {
    this.#converting = converting;
  }

  error(code: string, message: string, at: Located, details: Details = {}): void {
    this.failed = true;
    this.#add("error", code, message, at, details);
  }

  warning(code: string, message: string, at: Located, details: Details = {}): void {
    this.#add("warning", code, message, at, details);
  }

  /** Reports something that changes nothing on the wire, but that a conversion cannot carry. */
  notCarried(message: string, at: Located, details: Details = {}): void {
    if (this.#converting) this.warning("not-carried", message, at, details);
  }

  /** Runs work that can be done another way. If it fails, its first error is the result and nothing is reported. */
  attempt<T>(work: () => T): { result: T } | { error: Diagnostic } {
    const [start, hadFailed] = [this.#pending.length, this.failed];
    this.failed = false;
    const result = work();
    const withdrawn = this.failed ? this.#pending.splice(start).map((make) => make()) : [];
    this.failed = hadFailed;
    const error = withdrawn.find(({ severity }) => severity === "error");
    return error ? { error } : { result };
  }

  /** Reads what only a conversion needs, so its faults count only there. After an error, the thing is left out. */
  aside<T>(what: string, at: Located, work: () => T): T | undefined {
    const start = this.#pending.length;
    const attempt = this.attempt(work);
    if (!this.#converting) this.#pending.length = start;
    if ("result" in attempt) return attempt.result;
    const { error } = attempt;
    return void this.notCarried(`${what} is left out, for this error: ${error.message}`, at, detailsOf(error));
  }

  /** Each fault once, in the order of the source. With `strict`, each is an error. */
  finish(strict = false): Diagnostic[] {
    const distinct = new Map<string, Diagnostic>();
    for (const make of this.#pending) {
      const diagnostic: Diagnostic = strict ? { ...make(), severity: "error" } : make();
      const { place, code, message } = diagnostic;
      distinct.set(`${place?.file}:${place?.line}:${place?.column}:${code}:${message}`, diagnostic);
    }
    return [...distinct.values()].sort(({ place: a }, { place: b }) => {
      if (!a || !b) return 0;
      return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;
    });
  }

  #add(severity: Diagnostic["severity"], code: string, message: string, at: Located, { help, related }: Details): void {
    const place = at.locate();
    const other = related && { message: related.message, place: related.at.locate() };
    this.#pending.push(() =>
      compact({ severity, code, message, help, place: place(), related: other && { ...other, place: other.place() } }),
    );
  }
}

/** The candidate that `name` is probably a slip of. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0 || name.length > 200) return undefined;
  const best = candidates.find((other) => other.toLowerCase() === name.toLowerCase());
  if (best !== undefined) return best;
  const close = closest(name, candidates);
  return distance(name, close) <= (name.length < 4 ? 1 : Math.max(2, Math.floor(name.length / 4))) ? close : undefined;
}

/** A remedy that names the nearest candidate, if one is near. */
export function suggest(name: string, candidates: readonly string[], otherwise: string): string {
  const best = nearest(name, candidates);
  return best === undefined ? otherwise : `did you mean \`${best}\`?`;
}
