import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { COMPILER_OPTIONS } from "./typecheck.js";

const ts = createRequire(import.meta.url)("typescript-5.8");

/** Returns a function from a text in a file to the documentation that an editor shows at the start of that text. */
export function hoversIn(path, name) {
  const file = join(path, name);
  const { options } = ts.convertCompilerOptionsFromJson(COMPILER_OPTIONS, path);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCurrentDirectory: () => path,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (script) => ts.ScriptSnapshot.fromString(readFileSync(script, "utf8")),
  });
  const source = readFileSync(file, "utf8");
  return (text) => ts.displayPartsToString(service.getQuickInfoAtPosition(file, source.indexOf(text))?.documentation);
}
