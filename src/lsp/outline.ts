import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type { Definition } from "../readers/idl/syntax/tree.js";
import type { Declared } from "./names.js";
import { rangeOf } from "./ranges.js";
import type { Idl } from "./spot.js";

const KINDS: Record<Exclude<Definition["kind"], "forward">, SymbolKind> = {
  module: SymbolKind.Module,
  interface: SymbolKind.Interface,
  annotation: SymbolKind.Function,
  struct: SymbolKind.Struct,
  exception: SymbolKind.Event,
  enum: SymbolKind.Enum,
  bitmask: SymbolKind.Enum,
  bitset: SymbolKind.Struct,
  union: SymbolKind.Struct,
  typedef: SymbolKind.Class,
  const: SymbolKind.Constant,
  operation: SymbolKind.Method,
  attribute: SymbolKind.Property,
};

/** What one file declares. */
export function outlineOf({ top, syntax }: Idl, path: string): DocumentSymbol[] {
  const symbolsOf = ({ node, parent, children }: Declared): DocumentSymbol[] => {
    const kind = "kind" in node ? node.kind : undefined;
    const inner = kind === "operation" ? [] : children.flatMap(symbolsOf);
    if (kind === "forward" || node.name.file.name !== path) return inner;
    const { name } = node;
    const extent = syntax.extents.get(node);
    return [
      {
        name: name.text,
        detail: kind === "operation" ? undefined : kind,
        kind: kind ? KINDS[kind] : parent && "values" in parent.node ? SymbolKind.EnumMember : SymbolKind.Field,
        range: rangeOf(extent?.file === name.file && extent.end >= name.end ? extent : name),
        selectionRange: rangeOf(name),
        children: inner,
      },
    ];
  };
  return top.flatMap(symbolsOf);
}
