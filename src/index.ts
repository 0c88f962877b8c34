export { type GenerateOptions, generate, type Spec } from "./driver/generate.js";
export { type Loaded, load, type ReadOptions as LoadOptions } from "./driver/load.js";
export type { Change } from "./driver/output.js";
export type { Generated } from "./driver/run.js";
export type * from "./hir/model.js";
export type { Diagnostic } from "./source/diagnostics.js";
export { DiagnosticError, formatDiagnostics } from "./source/format-diagnostics.js";
export type { Place } from "./source/source-file.js";
export type { GeneratedFile } from "./targets/target.js";
