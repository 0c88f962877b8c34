import type { Located, Reporter } from "../../source/diagnostics.js";
import type { Places } from "../../source/places.js";
import type { SourceFile } from "../../source/source-file.js";
import type { Declarations } from "./types/declarations.js";

/** What every stage after the parser works with. */
export interface Context {
  reporter: Reporter;
  places: Places;
  /** Names that a syntax error may have hidden. */
  unsure: ReadonlySet<string>;
  /** The names of the file's own `@annotation` declarations. */
  ownAnnotations: Set<string>;
  /** The files in which `@optional` does not admit `null`. */
  absentIn: ReadonlySet<SourceFile>;
  plainIds: boolean;
  spellOut: boolean;
  isXidlc: boolean;
  declarations: Declarations;
}

/** Reports each name that is given a second time, with the place of the first. */
export class Claims {
  readonly #first = new Map<string, Located>();
  readonly #reporter: Reporter;
  readonly #what: string;

  constructor(what: string, { reporter }: Context) {
    this.#what = what;
    this.#reporter = reporter;
  }

  /** `key` is for names that count as one though they are spelled differently. */
  claim(name: string, at: Located, key = name): boolean {
    const first = this.#first.get(key);
    if (!first) this.#first.set(key, at);
    else reportDuplicate(`the ${this.#what} \`${name}\``, at, first, this.#reporter);
    return !first;
  }
}

export function reportDuplicate(subject: string, at: Located, first: Located, reporter: Reporter): void {
  reporter.error("duplicate-name", `${subject} is declared twice`, at, {
    help: "rename or remove one of them",
    related: { message: "first declared here", at: first },
  });
}
