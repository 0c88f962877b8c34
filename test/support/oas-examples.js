import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./scratch.js";

const PACKAGE = join(ROOT, "node_modules/@readme/oas-examples");

/** The path of every document in `@readme/oas-examples`. */
export const EXAMPLE_FILES = readdirSync(PACKAGE, { recursive: true })
  .filter((name) => /^\d.*\.(json|yaml)$/.test(name))
  .sort()
  .map((name) => join(PACKAGE, name));
