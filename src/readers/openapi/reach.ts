import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { pathWithin } from "../../source/paths.js";

export interface ReachOptions {
  /** Follow references to URLs. */
  allowRemoteRefs?: boolean;
  /** Follow references to files outside the project. */
  allowOutsideRefs?: boolean;
}

export interface Refusal {
  code: string;
  message: string;
  help: string;
}

/** Why a document at `from` may not refer to `target`, if it may not. `root` is the spec that the user named. */
export function refusalOf(target: URL, from: URL, root: URL, options: ReachOptions): Refusal | undefined {
  if (target.protocol === "http:" || target.protocol === "https:") {
    if (options.allowRemoteRefs || target.href.startsWith(new URL(".", root).href)) return undefined;
    const help = "pass --allow-remote-refs to fetch it, or keep a copy in the project";
    return { code: "remote-ref", message: `the reference leads to the URL ${target.href}`, help };
  }
  if (target.protocol !== "file:" || target.host !== "" || /%2f/i.test(target.pathname)) {
    return { code: "dangling-ref", message: `nothing has the id ${target.href}`, help: "correct the reference" };
  }
  if (from.protocol !== "file:") {
    const help = "download the spec, and generate from the copy";
    return { code: "outside-ref", message: "a fetched document may not refer to a local file", help };
  }
  const path = real(fileURLToPath(target));
  if (options.allowOutsideRefs || projectFolders(root).some((folder) => pathWithin(folder, path) !== undefined))
    return undefined;
  const help = "pass --allow-outside-refs to read it, or move it into the project";
  return { code: "outside-ref", message: "the reference leads to a file outside the project", help };
}

/** The working folder, and the nearest package or repository around the spec, or else the spec's own folder. */
function projectFolders(root: URL): string[] {
  const home = dirname(real(fileURLToPath(root)));
  let folder = home;
  while (folder !== dirname(folder) && !existsSync(join(folder, "package.json")) && !existsSync(join(folder, ".git"))) {
    folder = dirname(folder);
  }
  return [home, ...[folder, real(process.cwd())].filter((candidate) => candidate !== dirname(candidate))];
}

function real(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}
