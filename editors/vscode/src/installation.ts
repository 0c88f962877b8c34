import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";

const SCRIPT = "node_modules/xidl-trait/bin/xidl-trait.js";

/** The script to run, or why there is none. `isExpected` means that the project or a setting counts on one. */
export type Installation = { script: string } | { problem: string; isExpected: boolean };

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function upwards(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upwards(dirname(folder))];
}

function usesXidlTrait(folder: string): boolean {
  if (existsSync(join(folder, "xidl-trait.config.yaml"))) return true;
  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return "xidl-trait" in { ...dependencies, ...devDependencies };
  } catch {
    return false;
  }
}

/** A setting that names no file is a problem, and never a reason to run some other copy. */
export function findInstallation(folders: readonly string[], setting: string): Installation {
  if (setting !== "") {
    const script = (isAbsolute(setting) ? [setting] : folders.map((folder) => resolve(folder, setting))).find(isFile);
    const problem = `xidl-trait.server.path is "${setting}", which is not a file. Point it at bin/xidl-trait.js, or clear it.`;
    return script ? { script } : { problem, isExpected: true };
  }
  const places = folders.flatMap(upwards);
  const script = places.map((place) => join(place, SCRIPT)).find(isFile);
  const problem =
    "xidl-trait is not installed in this workspace. Run `npm install xidl-trait`, or set xidl-trait.server.path.";
  return script ? { script } : { problem, isExpected: places.some(usesXidlTrait) };
}
