import { kebabCase } from "../hir/names.js";
import type { Target } from "./target.js";

export const hirTarget: Target = (hir, { name }) => [
  { filename: `${kebabCase(name)}.hir.json`, filecontent: `${JSON.stringify(hir, null, 2)}\n` },
];
