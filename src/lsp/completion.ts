import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import { isResponse } from "../readers/idl/http/exceptions.js";
import { isKind, isType, isValue } from "../readers/idl/names/scope.js";
import type { Token } from "../readers/idl/syntax/token.js";
import type { Entry } from "../readers/idl/types/context.js";
import { ADDED_ANNOTATIONS, parametersOf, XIDL_ANNOTATIONS } from "../vocabulary/idl-annotations.js";
import { ALIASES, escapeName, KEYWORDS, PRIMITIVES } from "../vocabulary/idl-types.js";
import { usageOf } from "./hover.js";
import { isName, isSymbol, type Spot } from "./spot.js";

const KINDS: Record<string, Kind> = {
  module: Kind.Module,
  interface: Kind.Interface,
  enum: Kind.Enum,
  bitmask: Kind.Enum,
  enumerator: Kind.EnumMember,
  const: Kind.Constant,
};
const UNUSABLE = ["upgrade", "native", "valuetype", "unsigned"];

export function completionsAt(spot: Spot): CompletionItem[] {
  const { token, before, idl } = spot;
  if (spot.isInComment || (token && !isName(token))) return [];
  const last = before.at(-1);
  if (isSymbol(last, "@")) {
    const builtIn = [...XIDL_ANNOTATIONS.keys(), ...ADDED_ANNOTATIONS.keys()].filter(
      (name) => !UNUSABLE.includes(name),
    );
    return distinct([
      ...[...idl.scope.context.ownAnnotations].map((label) => ({ label, kind: Kind.Function })),
      ...builtIn.map((label) => ({ label, kind: Kind.Function, detail: usageOf(label) })),
    ]);
  }

  const statement = before.slice(before.findLastIndex((it) => isSymbol(it, ";")) + 1);
  const [mark, callee] = calleeOf(statement);
  if (/^(get|set)?raises$/.test(callee?.text ?? "")) return declared(spot, isResponse);
  const head = statement.slice(statement.findLastIndex((it) => isSymbol(it, "{")) + 1);
  if (head.some((it, index) => it.text === "interface" && isSymbol(head[index + 2], ":")))
    return declared(spot, isKind("interface"));
  const annotation = isSymbol(mark, "@") ? callee?.text : undefined;
  const takesValue =
    annotation !== undefined || head.some(({ text }) => text === "=" || text === "case") || isSymbol(last, "::");
  const own = declared(spot, (entry) => isType(entry) || (takesValue && isValue(entry)));
  if (isSymbol(last, "::")) return own;
  const startsArgument = isSymbol(last, "(") || isSymbol(last, ",");
  const parameters =
    annotation !== undefined && startsArgument ? parametersOf(annotation).filter((name) => name !== "...") : [];
  return distinct([
    ...parameters.map((label) => ({ label, kind: Kind.Property, insertText: `${label} = `, sortText: ` ${label}` })),
    ...own,
    ...spot.unparsed.map(({ text }) => ({ label: escapeName(text), kind: Kind.Struct })),
    ...[...PRIMITIVES.keys(), ...ALIASES.keys(), ...KEYWORDS].flatMap((label) =>
      UNUSABLE.includes(label) ? [] : { label, kind: Kind.Keyword },
    ),
  ]);
}

/** The two tokens before the round bracket that is still open. */
function calleeOf(tokens: readonly Token[]): (Token | undefined)[] {
  const open: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (isSymbol(token, "(")) open.push(index);
    else if (isSymbol(token, ")")) open.pop();
  }
  const index = open.at(-1) ?? -1;
  return [tokens[index - 2], tokens[index - 1]];
}

/** What is in sight and `fits`, and the scopes that hold something that does. */
function declared(spot: Spot, fits: (entry: Entry) => boolean): CompletionItem[] {
  const holds = (entry: Entry): boolean => fits(entry) || [...(entry.inner?.entries.values() ?? [])].some(holds);
  const entries = spot.lookedIn.flatMap((scope) => [
    ...scope.entries.values(),
    ...[...scope.enumerators.values()].flat(),
  ]);
  return distinct(
    entries
      .filter((entry) => entry.definition.kind !== "annotation" && holds(entry))
      .map(({ definition: { kind, name, doc } }) => ({
        label: escapeName(name.text),
        kind: KINDS[kind] ?? Kind.Struct,
        detail: kind,
        documentation: doc,
      })),
  );
}

/** The first of each label: an inner name hides an outer one. */
function distinct(items: readonly CompletionItem[]): CompletionItem[] {
  const seen = new Set<string>();
  return items.filter(({ label }) => !seen.has(label) && seen.add(label));
}
