import type { IdlReading } from "../readers/idl/index.js";
import type { Token } from "../readers/idl/syntax/token.js";
import type { Definition, Named } from "../readers/idl/syntax/tree.js";
import type { Scope } from "../readers/idl/types/context.js";

/** Anything with a name: a definition, or a member, parameter or value of one. */
export interface Declared {
  node: Named | Definition;
  /** What it is part of. */
  parent?: Declared;
  children: Declared[];
}

/** A name in the text, and the name in the declaration that it stands for. A declaration's own name is both. */
export interface Mention {
  at: Token;
  target: Token;
}

export interface Names {
  top: Declared[];
  declarations: ReadonlyMap<Token, Declared>;
  /** In the order of the files' names, then of their text. */
  mentions: Mention[];
}

/** What a macro expands to is written in its `#define`. */
const writtenAt = (token: Token): Token => token.origin ?? token;

/** Tells the same token in two readings. */
export const keyOf = ({ file, start }: Token): string => `${start} ${file.name}`;

export function namesOf({ syntax, scope: root, links }: IdlReading): Names {
  const declarations = new Map<Token, Declared>();
  const annotations = new Map<string, Token>();
  const mentions = new Map<string, Mention>();
  const mention = (at: Token, target: Token): unknown =>
    mentions.set(keyOf(writtenAt(at)), { at: writtenAt(at), target: writtenAt(target) });

  const declare = (node: Named | Definition, scope: Scope | undefined, parent?: Declared): Declared => {
    const { name } = node;
    const kind = "kind" in node ? node.kind : undefined;
    const entry = scope?.entries.get(kind === "annotation" ? `@${name.text}` : name.text);
    // A module may be opened again, and a name announced before it is declared.
    const isRepeat = kind === "forward" || (kind === "module" && entry?.definition.kind === "module");
    mention(name, (isRepeat && entry?.definition.name) || name);
    if (kind === "annotation") annotations.set(name.text, name);
    const declared: Declared = { node, parent, children: [] };
    declarations.set(writtenAt(name), declared);
    declared.children = partsOf(node).map((part) => declare(part, entry?.inner, declared));
    return declared;
  };
  for (const [at, target] of links) mention(at, target);
  const top = syntax.definitions.map((definition) => declare(definition, root));
  for (const [index, token] of annotations.size > 0 ? syntax.tokens.entries() : []) {
    const target =
      token.kind !== "string" && syntax.tokens[index - 1]?.text === "@" ? annotations.get(token.text) : undefined;
    if (target) mention(token, target);
  }
  const order = ({ at: a }: Mention, { at: b }: Mention): number =>
    a.file === b.file ? a.start - b.start : a.file.name < b.file.name ? -1 : 1;
  return { top, declarations, mentions: [...mentions.values()].sort(order) };
}

function partsOf(node: Named | Definition): (Named | Definition)[] {
  if (!("kind" in node)) return [];
  if (node.kind === "annotation") return [...node.body, ...node.members];
  if ("body" in node) return node.body;
  if ("members" in node) return node.members;
  if ("values" in node) return node.values;
  if ("parameters" in node) return node.parameters;
  if ("cases" in node) return node.cases.map(({ member }) => member);
  return "fields" in node ? node.fields.flatMap(({ name, ...field }) => (name ? { ...field, name } : [])) : [];
}
