import type { Token } from "./token.js";

export interface ScopedName {
  /** It starts with `::`. */
  absolute: boolean;
  parts: string[];
  /** Where each part is written. */
  tokens: Token[];
  /** The whole name, as its text and its place. */
  at: Token;
}

export type Expression = { at: Token } & (
  | { kind: "literal"; value: string | number | bigint | boolean }
  | { kind: "name"; name: ScopedName }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "list"; items: Expression[] }
  | { kind: "object"; fields: [key: string, value: Expression][] }
  | { kind: "type"; type: TypeNode }
);

export interface AnnotationNode {
  name: string;
  arguments: { name?: Token; value: Expression }[];
  at: Token;
}

export interface Decorated {
  doc?: string;
  annotations: AnnotationNode[];
}

export type TypeNode = Decorated & { at: Token } & (
    | { kind: "primitive"; name: string; bounds: Expression[] }
    | { kind: "named"; name: ScopedName }
    | { kind: "sequence"; item: TypeNode; bound?: Expression }
    | { kind: "map"; key: TypeNode; value: TypeNode; bound?: Expression }
    | { kind: "array"; item: TypeNode; size: Expression }
  );

export interface Named extends Decorated {
  name: Token;
}

export interface Member extends Named {
  type: TypeNode;
}

export interface ParameterNode extends Member {
  direction: "in" | "out" | "inout";
}

export interface Case {
  /** The label `default` has no expression. */
  labels: (Expression | undefined)[];
  member: Member;
}

export interface Bitfield extends Decorated {
  name?: Token;
  width: Expression;
  as?: TypeNode;
}

export type Definition = Named &
  (
    | { kind: "module"; body: Definition[] }
    | { kind: "interface"; bases: ScopedName[]; body: Definition[] }
    | { kind: "annotation"; members: (Member & { default?: Expression })[]; body: Definition[] }
    | { kind: "struct" | "exception"; base?: ScopedName; members: Member[] }
    | { kind: "enum" | "bitmask"; values: Named[] }
    | { kind: "bitset"; base?: ScopedName; fields: Bitfield[] }
    | { kind: "union"; switch: TypeNode; cases: Case[] }
    | { kind: "typedef"; type: TypeNode }
    | { kind: "const"; type: TypeNode; value: Expression }
    | { kind: "operation"; returns: TypeNode; parameters: ParameterNode[]; raises: TypeNode[] }
    | { kind: "attribute"; type: TypeNode; readonly: boolean; getRaises: TypeNode[]; setRaises: TypeNode[] }
    | { kind: "forward" }
  );

export type DefinitionOf<Kind extends Definition["kind"]> = Definition & { kind: Kind };

export function isVoid(node: TypeNode): boolean {
  return node.kind === "primitive" && node.name === "void";
}

/** The name of one part that a token is. */
export function nameAt(at: Token): ScopedName {
  return { absolute: false, parts: [at.text], tokens: [at], at };
}
