import type { Located, Reporter } from "../../../source/diagnostics.js";

/** Reports each name that is given a second time, with the place of the first. */
export class Claims {
  readonly #first = new Map<string, Located>();
  readonly #reporter: Reporter;
  readonly #what: string;

  constructor(what: string, { reporter }: { reporter: Reporter }) {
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
