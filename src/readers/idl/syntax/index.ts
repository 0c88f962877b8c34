import type { Reporter } from "../../../source/diagnostics.js";
import type { SourceFile } from "../../../source/source-file.js";
import type { Sources } from "../../../source/sources.js";
import { Cursor } from "./cursor.js";
import { parseFile } from "./parser.js";
import { type Pragma, Preprocessor } from "./preprocess.js";
import { Token } from "./token.js";
import type { Definition } from "./tree.js";

/** A file with all that it includes, as far as it could be parsed. */
export interface Syntax {
  definitions: Definition[];
  pragmas: Pragma[];
  /** Those that were parsed. */
  tokens: Token[];
  /** The tokens that a condition leaves out. */
  skipped: Token[];
  /** Names in what could not be parsed. */
  unsure: ReadonlySet<string>;
  /** All of the statement that each definition or member came from. */
  extents: ReadonlyMap<unknown, Token>;
}

export function readSyntax(file: SourceFile, sources: Sources, reporter: Reporter): Syntax {
  const preprocessor = new Preprocessor(sources, reporter);
  preprocessor.read(file, sources.root);
  const { tokens, pragmas, skipped } = preprocessor;
  const end = file.text.trimEnd().length;
  const cursor = new Cursor(tokens, new Token("end", "", file, end, end), reporter);
  return { definitions: parseFile(cursor), pragmas, tokens, skipped, unsure: cursor.unsure, extents: cursor.extents };
}
