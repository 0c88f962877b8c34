import type { Type } from "../../hir/model.js";
import type { Node } from "../../source/node.js";
import { isSlip } from "../../vocabulary/idl-slips.js";
import type { Context } from "./context.js";

const CHECKED_FORMATS = ["date-time", "email", "hostname", "duration", "binary", "uri-reference", "int32", "int64"];

/** Warns of what is valid, but is one keystroke from what was surely meant. */
export function reportSlips(node: Node, type: Type, { reporter }: Context): void {
  const { format, required = [], properties = [] } = type;
  const meant = format === undefined || /\d$|^iri/.test(format) ? undefined : slipFor(format, CHECKED_FORMATS);
  if (meant) {
    const help = `did you mean \`${meant}\`?`;
    reporter.warning("unknown-format", `the format \`${format}\` is unknown, and is not checked`, node.get("format"), {
      help,
    });
  }
  // In a combination, another part may declare the name.
  if (required.length === 0 || node.parent?.key === "allOf" || (type.allOf ?? type.oneOf ?? type.anyOf)) return;
  const optional = properties.filter((property) => !property.required).map(({ name }) => name);
  for (const name of required) {
    const near = name.length > 3 && slipFor(name, optional);
    const message = `\`${name}\` is required, but is not among the properties; it must be there, with any value`;
    if (near)
      reporter.warning("unknown-required", message, node.get("required"), { help: `did you mean \`${near}\`?` });
  }
}

function slipFor(written: string, candidates: readonly string[]): string | undefined {
  if (candidates.includes(written) || written.length > 100) return undefined;
  const lower = written.toLowerCase();
  const isNear = (other: string): boolean => Math.abs(other.length - lower.length) < 2 && isSlip(lower, other);
  return candidates.find((other) => isNear(other.toLowerCase()));
}
