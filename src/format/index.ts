import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../hir/json.js";
import { readSyntax, type Syntax } from "../readers/idl/syntax/index.js";
import { type Comment, tokenize } from "../readers/idl/syntax/lexer.js";
import { type Diagnostic, Reporter, wholeFile } from "../source/diagnostics.js";
import { SourceFile } from "../source/source-file.js";
import type { Sources } from "../source/sources.js";
import { layOut } from "./layout.js";
import { leavesOf, type Macro, type Preprocessed } from "./leaves.js";
import { Unbalanced } from "./tree.js";

/** Lays out IDL that is known to be sound and to have no conditions, as the writer's is. */
export function formatWritten(text: string): string {
  return layOut(leavesOf(new SourceFile("", text)));
}

/** A file's text in the one style, with its own line ends; or else the errors that forbid that. */
export function formatFile(file: SourceFile, sources: Sources): { text: string } | { errors: Diagnostic[] } {
  const plain = new SourceFile(file.name, file.text.replace(/\r\n?/g, "\n"));
  const reporter = new Reporter();
  const syntax = readSyntax(plain, sources, reporter);
  const errors = reporter.finish().filter((found) => forbids(found, file));
  if (errors.length > 0) return { errors };

  const refusal = new Reporter();
  try {
    const text = layOut(leavesOf(plain, preprocessed(syntax, plain))).replaceAll(
      "\n",
      /\r\n|\n/.exec(file.text)?.[0] ?? "\n",
    );
    if (isDeepStrictEqual(substanceOf(file.text), substanceOf(text))) return { text };
    const help = "this is a fault in xidl-trait; please report it with the file";
    refusal.error("cannot-format", "formatting would change what the file says", wholeFile(file.name), { help });
  } catch (error) {
    if (!(error instanceof Unbalanced)) throw error;
    const help = "write the other bracket out, in place of the macro or the include that has it";
    refusal.error("cannot-format", "this bracket has no partner in the text", error.leaf.token, { help });
  }
  return { errors: refusal.finish() };
}

function preprocessed({ tokens, skipped }: Syntax, file: SourceFile): Preprocessed {
  const uses = groupBy(
    tokens.filter((token) => token.origin && token.file === file),
    ({ start }) => start,
  );
  const macros = [...uses].flatMap(([start, expansion]): [number, Macro][] => {
    const [first, last] = [expansion[0], expansion.at(-1)].map((token) => (token?.kind === "symbol" ? token.text : ""));
    return last === ";" ? [[start, "statement"]] : first === "@" ? [[start, "annotation"]] : [];
  });
  return {
    skipped: new Set(skipped.flatMap((token) => (token.file === file ? token.start : []))),
    macros: new Map(macros),
  };
}

/** Only the file's own syntax counts: it may be meant to be included, and use names that it does not declare. */
function forbids({ severity, code, message, place }: Diagnostic, { name }: SourceFile): boolean {
  const isSyntax = ["syntax", "too-deep", "bad-directive"].includes(code) && !message.startsWith("#error");
  return severity === "error" && isSyntax && place?.file === name;
}

/** The tokens with their documentation, and the words of the comments. */
function substanceOf(text: string): unknown[] {
  const comments: Comment[] = [];
  const tokens = tokenize(new SourceFile("", text), 0, text.length, comments);
  return [
    tokens.map((token) => `${token.kind} ${token.text.replaceAll("\r\n", "\n")}\0${token.doc}`),
    comments.map(({ start, end }) => text.slice(start, end).replace(/\s+/g, " ")),
  ];
}
