import { Document, isScalar, type Node, type Scalar, type ToStringOptions, visit } from "yaml";

/** What is safe only between double quotes: characters that need an escape, and white space at a text's edges. */
const FRAGILE =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Surrogate}]|^\s|[ \t]$|\n\s*\n$|^=$|\n[ \t]+(\n|$)/u;
/** Those that `yaml` leaves as they are even there, though YAML 1.1 takes some for line breaks and refuses the others. */
const UNESCAPED = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

export interface YamlStyle extends ToStringOptions {
  /** May change how a node is written. */
  adjust?(node: Node, role: number | "key" | "value" | null): void;
}

/** YAML that means the same to readers of 1.1, as many gateways are, and of 1.2. It has no aliases. */
export function toYaml(value: unknown, { adjust, ...options }: YamlStyle = {}): string {
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Node(role, node) {
      adjust?.(node, role);
      if (isText(node) && FRAGILE.test(node.value)) node.type = "QUOTE_DOUBLE";
    },
  });
  return document
    .toString({ lineWidth: 0, singleQuote: true, doubleQuotedMinMultiLineLength: Infinity, ...options })
    .replace(UNESCAPED, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function isText(node: unknown): node is Scalar<string> {
  return isScalar(node) && typeof node.value === "string";
}
