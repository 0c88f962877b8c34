import { KEYWORDS, PRIMITIVES } from "../../../vocabulary/idl-types.js";
import type { Cursor } from "./cursor.js";
import type { AnnotationNode, Decorated, Expression, ScopedName, TypeNode } from "./tree.js";

// Annotations, types and expressions. Each can contain the others.

const PRECEDENCE = [["|"], ["^"], ["&"], ["<<", ">>"], ["+", "-"], ["*", "/", "%"]];
const TYPE_WORDS = new Set([...[...PRIMITIVES.keys()].map((name) => name.split(" ")[0]), "sequence", "map", "void"]);

export function parseScopedName(cursor: Cursor): ScopedName {
  const first = cursor.peek();
  const absolute = cursor.accept("::") !== undefined;
  const tokens = [cursor.name()];
  while (cursor.accept("::")) tokens.push(cursor.name());
  const parts = tokens.map(({ text }) => text);
  return { absolute, parts, tokens, at: first.through(cursor.peek(-1), `${absolute ? "::" : ""}${parts.join("::")}`) };
}

export function atAnnotationType(cursor: Cursor): boolean {
  return cursor.at("@") && cursor.at("annotation", 1) && cursor.atName(2) && cursor.at("{", 3);
}

/** The annotations and the documentation before something, which may stand between them too. */
export function parseDecorations(cursor: Cursor): Decorated {
  const annotations: AnnotationNode[] = [];
  let doc: string | undefined;
  for (;;) {
    const token = cursor.peek();
    if (token.doc !== undefined) doc = doc === undefined ? token.doc : `${doc}\n${token.doc}`;
    token.doc = undefined;
    if (!cursor.at("@") || atAnnotationType(cursor)) return { doc, annotations };
    annotations.push(parseAnnotation(cursor));
  }
}

function parseAnnotation(cursor: Cursor): AnnotationNode {
  const mark = cursor.next();
  let name = cursor.name("the name of an annotation").text;
  while ((cursor.at("::") || cursor.at("-")) && cursor.touches() && cursor.atName(1)) {
    name += (cursor.next().text === "-" ? "_" : "::") + cursor.next().text;
  }
  const at = mark.through(cursor.peek(-1));
  const parseArgument = (): AnnotationNode["arguments"][number] => {
    const key = cursor.atName() && cursor.at("=", 1) ? cursor.next() : undefined;
    if (key) cursor.next();
    return { name: key, value: parseValue(cursor) };
  };
  return { name, at, arguments: cursor.accept("(") ? cursor.list(")", parseArgument) : [] };
}

/** An expression, a type, or a list or an object of such values. */
export function parseValue(cursor: Cursor): Expression {
  const at = cursor.peek();
  const parseField = (): [string, Expression] => {
    const key = cursor.peek().kind === "string" ? cursor.next() : cursor.name("a key");
    cursor.expect(":");
    return [key.text, parseValue(cursor)];
  };
  if (cursor.accept("["))
    return { at, kind: "list", items: cursor.nested(() => cursor.list("]", () => parseValue(cursor))) };
  if (cursor.accept("{")) return { at, kind: "object", fields: cursor.nested(() => cursor.list("}", parseField)) };
  const isType = cursor.at("@") || (at.kind === "word" && TYPE_WORDS.has(at.text));
  return isType ? { at, kind: "type", type: parseType(cursor) } : parseExpression(cursor);
}

/** In a bound, as in `sequence<string<8>>`, a `>` always closes. */
export function parseExpression(cursor: Cursor, inBound = false, level = 0): Expression {
  const operators = PRECEDENCE[level];
  if (!operators) return parseOperand(cursor);
  const continueFrom = (left: Expression): Expression => {
    const at = cursor.peek();
    const isShift = (cursor.at("<") || (cursor.at(">") && !inBound)) && cursor.at(at.text, 1) && cursor.touches(1);
    const operator = isShift ? at.text.repeat(2) : at.text;
    if (at.kind !== "symbol" || !operators.includes(operator)) return left;
    for (const _ of operator) cursor.next();
    return cursor.nested(() =>
      continueFrom({ at: left.at, kind: "binary", operator, left, right: parseExpression(cursor, inBound, level + 1) }),
    );
  };
  return continueFrom(parseExpression(cursor, inBound, level + 1));
}

function parseOperand(cursor: Cursor): Expression {
  const at = cursor.peek();
  const literal = (value: string | number | bigint | boolean): Expression => ({
    at: cursor.next(),
    kind: "literal",
    value,
  });
  if (at.kind === "integer") return literal(BigInt(/^0[0-7]+$/.test(at.text) ? `0o${at.text}` : at.text));
  if (at.kind === "float") return literal(Number.parseFloat(at.text));
  if (at.kind === "word" && /^(TRUE|FALSE|true|false)$/.test(at.text)) return literal(at.text.length === 4);
  if (at.kind === "string") {
    let value = "";
    while (cursor.peek().kind === "string") value += cursor.next().text;
    return { at, kind: "literal", value };
  }
  if (cursor.accept("-") ?? cursor.accept("+") ?? cursor.accept("~")) {
    return { at, kind: "unary", operator: at.text, operand: cursor.nested(() => parseOperand(cursor)) };
  }
  if (cursor.accept("(")) {
    const inner = cursor.nested(() => parseExpression(cursor));
    cursor.expect(")");
    return inner;
  }
  if (!cursor.atName() && !cursor.at("::")) cursor.expected("a value");
  const name = parseScopedName(cursor);
  return { at: name.at, kind: "name", name };
}

export function parseType(cursor: Cursor): TypeNode {
  return cursor.nested((): TypeNode => {
    const { doc, annotations } = parseDecorations(cursor);
    const at = cursor.peek();
    const closingBound = (): Expression | undefined => {
      const bound = cursor.accept(",") && parseExpression(cursor, true);
      cursor.expect(">");
      return bound;
    };
    if (cursor.accept("sequence")) {
      cursor.expect("<");
      return { doc, annotations, at, kind: "sequence", item: parseType(cursor), bound: closingBound() };
    }
    if (cursor.accept("map")) {
      cursor.expect("<");
      const key = parseType(cursor);
      cursor.expect(",");
      return { doc, annotations, at, kind: "map", key, value: parseType(cursor), bound: closingBound() };
    }
    const primitive = parsePrimitive(cursor);
    if (primitive) {
      const isBounded = ["string", "wstring", "fixed"].includes(primitive) && cursor.accept("<");
      return {
        doc,
        annotations,
        at,
        kind: "primitive",
        name: primitive,
        bounds: isBounded ? cursor.list(">", () => parseExpression(cursor, true)) : [],
      };
    }
    const isKeyword = at.kind === "word" && KEYWORDS.has(at.text);
    if (isKeyword || (!cursor.atName() && !cursor.at("::"))) cursor.expected("a type");
    const name = parseScopedName(cursor);
    return { doc, annotations, at: name.at, kind: "named", name };
  });
}

/** The longest run of words that is a type: `unsigned long long`. */
function parsePrimitive(cursor: Cursor): string | undefined {
  if (cursor.peek().kind !== "word" || !TYPE_WORDS.has(cursor.peek().text)) return undefined;
  for (let length = 3; length > 0; length--) {
    const words = [0, 1, 2].slice(0, length).map((ahead) => cursor.peek(ahead));
    const name = words.map(({ text, kind }) => (kind === "word" ? text : "_")).join(" ");
    if (!PRIMITIVES.has(name) && name !== "void") continue;
    for (const _ of words) cursor.next();
    return name;
  }
  return undefined;
}
