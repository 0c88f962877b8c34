import { isObject, type Json } from "../../hir/json.js";
import { type Reporter, suggest } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";
import { PATH_ITEM_METHODS, X } from "../../vocabulary/openapi.js";

/** Where Azure keeps the paths that differ only in their query. */
export const MORE_PATHS = "x-ms-paths";

const OWN: readonly string[] = Object.values(X);

/** Warns of an extension that is only carried along, though its author expects more of it. */
export function reportExtension(field: Node, reporter: Reporter): void {
  const { key, value } = field;
  if (key.startsWith("x-xidl-")) {
    const isKnown = OWN.includes(key);
    const message = `\`${key}\` ${isKnown ? "has no effect here" : "is none of xidl-trait's extensions"}`;
    const help = isKnown ? "docs/round-trip.md says where it belongs" : suggest(key, OWN, "remove it");
    reporter.warning("misplaced-extension", message, field.name, { help });
  } else if (key === "x-amazon-apigateway-any-method" || (!/example|sample/i.test(key) && holdsOperations(value, 3))) {
    if (key === MORE_PATHS) return;
    const help = /^x-(webhooks|callbacks)$/.test(key)
      ? `rename it to \`${key.slice(2)}\``
      : "declare each under its method in `paths`";
    reporter.warning("unserved-operation", `the operations under \`${key}\` are not served`, field.name, { help });
  }
}

function holdsOperations(value: Json | undefined, depth: number): boolean {
  if (depth === 0 || !isObject(value)) return false;
  return Object.entries(value).some(([key, child]) =>
    isObject(child) && isObject(child.responses) && PATH_ITEM_METHODS.includes(key.toLowerCase())
      ? true
      : holdsOperations(child, depth - 1),
  );
}
