import type { Cursor } from "./cursor.js";
import {
  atAnnotationType,
  parseDecorations,
  parseExpression,
  parseScopedName,
  parseType,
  parseValue,
} from "./terms.js";
import type {
  Bitfield,
  Case,
  Decorated,
  Definition,
  Member,
  Named,
  ParameterNode,
  ScopedName,
  TypeNode,
} from "./tree.js";
import { nameAt } from "./tree.js";

const CONSTRUCTED = ["struct", "exception", "enum", "union", "bitmask", "bitset"] as const;
const UNSUPPORTED = [
  "valuetype",
  "native",
  "component",
  "home",
  "eventtype",
  "porttype",
  "connector",
  "import",
  "typeid",
  "typeprefix",
];

export function parseFile(cursor: Cursor): Definition[] {
  const parts: Definition[][] = [];
  while (!cursor.done) {
    parts.push(cursor.statements(() => parseDefinition(cursor)));
    if (cursor.at("}")) cursor.stray();
  }
  return parts.flat();
}

function parseDefinition(cursor: Cursor): Definition[] {
  const head = parseDecorations(cursor);
  const definitions = parseModuleLevel(cursor, head) ?? parseTypeDefinition(cursor, head);
  if (!definitions) {
    if (UNSUPPORTED.some((word) => cursor.at(word)))
      cursor.fail(`\`${cursor.peek().text}\` is not supported`, "use a struct, a typedef or an interface");
    return cursor.expected(
      "a definition",
      "start it with module, interface, struct, enum, union, typedef, const or exception",
    );
  }
  cursor.semicolon();
  return definitions;
}

function parseModuleLevel(cursor: Cursor, head: Decorated): Definition[] | undefined {
  if (cursor.accept("module"))
    return [{ ...head, kind: "module", name: cursor.name(), body: cursor.block(() => parseDefinition(cursor)) }];
  if (atAnnotationType(cursor)) return [parseAnnotationType(cursor, head)];
  if (!cursor.accept("interface")) return undefined;
  const name = cursor.name();
  if (cursor.at(";")) return [{ ...head, kind: "forward", name }];
  const bases: ScopedName[] = [];
  while (cursor.accept(bases.length === 0 ? ":" : ",")) bases.push(parseScopedName(cursor));
  return [{ ...head, kind: "interface", name, bases, body: cursor.block(() => parseExport(cursor)) }];
}

function parseAnnotationType(cursor: Cursor, head: Decorated): Definition {
  cursor.next();
  cursor.next();
  const definition: Definition = { ...head, kind: "annotation", name: cursor.name(), members: [], body: [] };
  definition.body = cursor.block(() => {
    const inner = parseDecorations(cursor);
    const nested = parseTypeDefinition(cursor, inner);
    if (!nested)
      definition.members.push({
        ...inner,
        type: parseType(cursor),
        name: cursor.name(),
        default: cursor.accept("default") && parseValue(cursor),
      });
    cursor.semicolon();
    return nested ?? [];
  });
  return definition;
}

function parseTypeDefinition(cursor: Cursor, head: Decorated): Definition[] | undefined {
  if (cursor.accept("const")) {
    const [type, name] = [parseType(cursor), cursor.name(), cursor.expect("=")];
    return [{ ...head, kind: "const", type, name, value: parseValue(cursor) }];
  }
  const isTypedef = cursor.accept("typedef") !== undefined;
  const constructed = parseConstructed(cursor, isTypedef ? { annotations: [] } : head);
  if (!isTypedef) return constructed && [constructed];
  const at = constructed?.name;
  const type: TypeNode = at ? { kind: "named", name: nameAt(at), at, annotations: [] } : parseType(cursor);
  const aliases = parseDeclarators(cursor, head, type).map((member): Definition => ({ ...member, kind: "typedef" }));
  return constructed ? [constructed, ...aliases.filter(({ name }) => name.text !== at?.text)] : aliases;
}

function parseConstructed(cursor: Cursor, head: Decorated): Definition | undefined {
  const kind = CONSTRUCTED.find((word) => cursor.accept(word));
  if (!kind) return undefined;
  const named = { ...head, name: cursor.name() };
  if (cursor.at(";")) return { ...named, kind: "forward" };
  const base = (kind === "struct" || kind === "bitset") && cursor.accept(":") ? parseScopedName(cursor) : undefined;
  switch (kind) {
    case "struct":
    case "exception":
      return { ...named, kind, base, members: cursor.block(() => parseMembers(cursor)) };
    case "enum":
    case "bitmask":
      cursor.expect("{");
      return {
        ...named,
        kind,
        values: cursor.list("}", (): Named => ({ ...parseDecorations(cursor), name: cursor.name() })),
      };
    case "bitset":
      return { ...named, kind, base, fields: cursor.block(() => parseBitfields(cursor)) };
    case "union": {
      const [, , discriminant] = [cursor.expect("switch"), cursor.expect("("), parseType(cursor), cursor.expect(")")];
      return { ...named, kind, switch: discriminant, cases: cursor.block(() => [parseCase(cursor)]) };
    }
  }
}

function parseDeclarator(cursor: Cursor, head: Decorated, type: TypeNode): Member {
  const name = cursor.name();
  const withSizes = (): TypeNode => {
    if (!cursor.accept("[")) return type;
    const [size] = [parseExpression(cursor), cursor.expect("]")];
    return { kind: "array", size, item: cursor.nested(withSizes), at: type.at, annotations: [] };
  };
  return { doc: head.doc, annotations: head.annotations, name, type: withSizes() };
}

function parseDeclarators(cursor: Cursor, head: Decorated, type: TypeNode): Member[] {
  const members = [parseDeclarator(cursor, head, type)];
  while (cursor.accept(",")) members.push(parseDeclarator(cursor, head, type));
  return members;
}

function parseMembers(cursor: Cursor): Member[] {
  const members = parseDeclarators(cursor, parseDecorations(cursor), parseType(cursor));
  cursor.semicolon();
  return members;
}

function parseCase(cursor: Cursor): Case {
  const before = parseDecorations(cursor);
  const labels: Case["labels"] = [];
  while (cursor.at("case") || cursor.at("default")) {
    labels.push(cursor.next().text === "case" ? parseExpression(cursor) : undefined);
    cursor.expect(":");
  }
  if (labels.length === 0) cursor.expected("`case` or `default`");
  const { doc = before.doc, annotations } = parseDecorations(cursor);
  const member = parseDeclarator(
    cursor,
    { doc, annotations: [...before.annotations, ...annotations] },
    parseType(cursor),
  );
  cursor.semicolon();
  return { labels, member };
}

function parseBitfields(cursor: Cursor): Bitfield[] {
  const head = parseDecorations(cursor);
  const [, , width] = [cursor.expect("bitfield"), cursor.expect("<"), parseExpression(cursor, true)];
  const [as] = [cursor.accept(",") && parseType(cursor), cursor.expect(">")];
  const fields: Bitfield[] = [];
  while (cursor.atName()) {
    fields.push({ ...head, name: cursor.next(), width, as });
    cursor.accept(",");
  }
  cursor.semicolon();
  return fields.length > 0 ? fields : [{ ...head, width, as }];
}

/** What an interface holds. */
function parseExport(cursor: Cursor): Definition[] {
  const head = parseDecorations(cursor);
  const definitions = parseTypeDefinition(cursor, head) ??
    parseAttributes(cursor, head) ?? [parseOperation(cursor, head)];
  cursor.semicolon();
  return definitions;
}

function parseRaises(cursor: Cursor, keyword: string): TypeNode[] {
  return cursor.accept(keyword) && cursor.expect("(") ? cursor.list(")", () => parseType(cursor)) : [];
}

function parseAttributes(cursor: Cursor, head: Decorated): Definition[] | undefined {
  const readonly = cursor.accept("readonly") !== undefined;
  if (!(readonly ? cursor.expect("attribute") : cursor.accept("attribute"))) return undefined;
  const members = parseDeclarators(cursor, head, parseType(cursor));
  const [both = [], get = [], set = []] = ["raises", "getraises", "setraises"].map((keyword) =>
    parseRaises(cursor, keyword),
  );
  return members.map((member) => ({
    ...member,
    kind: "attribute",
    readonly,
    getRaises: [...both, ...get],
    setRaises: [...both, ...set],
  }));
}

function parseOperation(cursor: Cursor, head: Decorated): Definition {
  const oneway = cursor.accept("oneway");
  if (oneway) head.annotations.push({ name: "oneway", arguments: [], at: oneway });
  const [returns, name] = [parseType(cursor), cursor.name(), cursor.expect("(")];
  const parameters = cursor.list(")", (): ParameterNode => {
    const decorations = parseDecorations(cursor);
    const direction = (["in", "out", "inout"] as const).find((word) => cursor.accept(word)) ?? "in";
    return Object.assign(parseDeclarator(cursor, decorations, parseType(cursor)), { direction });
  });
  const { doc, annotations } = head;
  return { doc, annotations, kind: "operation", name, returns, parameters, raises: parseRaises(cursor, "raises") };
}
