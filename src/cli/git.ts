import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { DiagnosticError } from "../source/format-diagnostics.js";
import { SOURCE_LIMITS } from "../source/limits.js";
import { pathWithin } from "../source/paths.js";

interface Entry {
  mode: string;
  id: string;
}

const [FOLDER, LINK, SUBMODULE] = ["040000", "120000", "160000"];
const MOST_LINKS = 40;
/** A hook in a linked worktree gets `GIT_DIR` alone, with which git takes any working folder for the top. */
const ENV = process.env.GIT_WORK_TREE ? process.env : { ...process.env, GIT_DIR: undefined };

/** A revision does not have a path. */
export class NotInRevision extends Error {}

/** What git prints, or what it complains of. No shell is involved, and nothing is written. */
function git(cwd: string, ...args: string[]): Buffer | Error {
  const { error, status, stdout, stderr } = spawnSync("git", args, {
    cwd,
    env: ENV,
    maxBuffer: SOURCE_LIMITS.fileBytes,
  });
  if (error) return error;
  return status === 0
    ? stdout
    : new Error(
        String(stderr)
          .trim()
          .split("\n")[0]
          ?.replace(/^(fatal|error): /, ""),
      );
}

function answer(cwd: string, ...args: string[]): string | undefined {
  const output = git(cwd, ...args);
  return output instanceof Error ? undefined : String(output).replace(/\n$/, "");
}

function objectId(root: string, name: string): string | undefined {
  // Git would take a name with a dash in front for an option.
  return name.startsWith("-") ? undefined : answer(root, "rev-parse", "--verify", "--quiet", name);
}

/** The files of a repository at one revision, by the paths that a checkout would give them. */
export class Revision {
  /** The repository's top folder. */
  readonly root: string;
  readonly #tree: string;
  readonly #folders = new Map<string, Map<string, Entry>>();
  readonly #submodules = new Map<string, Revision>();

  private constructor(root: string, tree: string) {
    this.root = root;
    this.#tree = tree;
  }

  /** Finds a revision in the repository around the working folder. `input` is the argument that names it. */
  static open(name: string, input: string): Revision {
    const up = git(".", "rev-parse", "--show-cdup");
    if (up instanceof Error) {
      const lead = `${input} is not a file, and`;
      throw (up as NodeJS.ErrnoException).code === "ENOENT"
        ? DiagnosticError.of("no-git", `${lead} git is not installed`, "put git on the PATH, or name two files")
        : DiagnosticError.of(
            "no-repository",
            `${lead} git says: ${up.message}`,
            "run this in a clone, or name two files",
          );
    }
    const root = resolve(String(up).trim());
    const id = objectId(root, name);
    const tree = id && objectId(root, `${id}^{tree}`);
    if (tree) return new Revision(root, tree);
    throw unknownRevision(root, name, input);
  }

  /** The contents at an absolute path in the repository, through its links and submodules as they were then. */
  read(path: string, links = 0): Buffer | Error {
    const names = pathWithin(this.root, path)?.split("/").filter(Boolean);
    if (!names) return new Error("a link leads out of the repository");
    let entry: Entry = { mode: FOLDER, id: this.#tree };
    for (const [index, name] of names.entries()) {
      const entries = entry.mode === FOLDER ? this.#list(entry.id) : undefined;
      if (entries instanceof Error) return entries;
      const next = entries?.get(name);
      if (!next) return new NotInRevision("the revision has no such file");
      entry = next;
      const here = join(this.root, ...names.slice(0, index + 1));
      if (entry.mode === SUBMODULE) return this.#readInSubmodule(here, entry.id, path);
      if (entry.mode !== LINK) continue;
      const target =
        links < MOST_LINKS ? git(this.root, "cat-file", "blob", entry.id) : new Error("its links form a loop");
      if (target instanceof Error) return target;
      return this.read(resolve(dirname(here), String(target), ...names.slice(index + 1)), links + 1);
    }
    if (entry.mode === FOLDER) return new Error("it is a folder");
    // With the filters of a checkout, such as that of LFS.
    return git(this.root, "cat-file", "--filters", `--path=${names.join("/")}`, entry.id);
  }

  /** Whether git is told to keep a path out of every revision. */
  ignores(path: string): boolean {
    // Git refuses a path that leads through a link, as those in `node_modules` may, so its folders are asked for too.
    if (!pathWithin(this.root, path)) return false;
    return answer(this.root, "check-ignore", "--quiet", "--", path) !== undefined || this.ignores(dirname(path));
  }

  /** The path that a file had in this revision, if git finds that it was renamed by `later` or in the working tree. */
  formerPath(path: string, later?: Revision): string | undefined {
    const options = ["-z", "--name-status", "--find-renames", "--diff-filter=R", this.#tree];
    const command = later ? ["diff-tree", "-r", ...options, later.#tree] : ["diff-index", ...options];
    const renames = (answer(this.root, ...command, "--") ?? "").matchAll(/R\d*\0([^\0]+)\0([^\0]+)\0/g);
    const [, from] = [...renames].find(([, , to]) => to === pathWithin(this.root, path)) ?? [];
    return from && join(this.root, from);
  }

  #list(tree: string): Map<string, Entry> | Error {
    const known = this.#folders.get(tree);
    if (known) return known;
    const listing = git(this.root, "ls-tree", "-z", "--full-tree", tree);
    if (listing instanceof Error) return listing;
    const lines = [...String(listing).matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g)];
    const entries = new Map(lines.map(([, mode = "", id = "", name = ""]) => [name, { mode, id }]));
    this.#folders.set(tree, entries);
    return entries;
  }

  #readInSubmodule(folder: string, commit: string, path: string): Buffer | Error {
    if (!this.#submodules.has(folder)) {
      const tree = existsSync(join(folder, ".git")) && objectId(folder, `${commit}^{tree}`);
      if (!tree) return new Error(`it is in a submodule whose commit ${commit.slice(0, 12)} has not been fetched`);
      this.#submodules.set(folder, new Revision(folder, tree));
    }
    return (this.#submodules.get(folder) as Revision).read(path);
  }
}

function unknownRevision(root: string, name: string, input: string): DiagnosticError {
  const remote = `origin/${name}`;
  const message = `${input} is not a file, and git knows no revision \`${name}\``;
  if (objectId(root, remote)) return DiagnosticError.of("bad-revision", message, `did you mean \`${remote}\`?`);
  if (answer(root, "rev-parse", "--is-shallow-repository") !== "true")
    return DiagnosticError.of("bad-revision", message, "name a branch, a tag or a commit; `git fetch` may bring it");
  const help = "fetch it: give actions/checkout `fetch-depth: 0`, or run `git fetch --unshallow` and fetch the branch";
  return DiagnosticError.of("shallow-clone", `${message} in this shallow clone`, help);
}
