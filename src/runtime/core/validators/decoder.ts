import type { SchemaNode } from "../schema/node.js";
import { converterOf } from "../schema/transformer.js";

/** Returns the function that gives a valid value its generated type. Validators that need none stay smaller without it. */
export function decoder(node: SchemaNode): (value: unknown) => unknown {
  return converterOf(node, {
    encodes: false,
    drops: false,
    checks: false,
    copies: false,
    convertsNumbers: node.engine.bigint,
  });
}
