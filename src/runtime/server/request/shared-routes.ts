import { matchContent } from "../../core/encoding/media-types.js";
import { decodeForm } from "../../core/fields/pairs.js";
import type { ParameterReader } from "../../core/fields/parameter-reader.js";
import type { ValidationIssue } from "../../core/http-error.js";
import type { Exchange } from "./exchange.js";

const MISMATCH = -1000;

/** Scores a request against one of several overlapping routes. Any mismatch outweighs all the requirements that it meets. */
export function matchScore(exchange: Exchange, parameters: readonly ParameterReader[]): number {
  const { query = {}, body } = exchange.route.operation;
  const sentType = exchange.header("content-type");
  const checks = [
    ...parameters.filter(({ descriptor }) => descriptor.required).map((codec) => () => parameterScore(codec, exchange)),
    ...Object.entries(query).map(
      ([name, value]) =>
        () =>
          exchange.query.get(name)?.some((raw) => decodeForm(raw) === value) ? 2 : MISMATCH,
    ),
    () => (body && sentType !== undefined ? (matchContent(body.content, sentType) ? 0.5 : MISMATCH) : 0),
  ];
  let score = 0;
  for (const check of checks) {
    try {
      score += check();
    } catch {
      score += MISMATCH;
    }
  }
  return score;
}

function parameterScore(codec: ParameterReader, exchange: Exchange): number {
  const issues: ValidationIssue[] = [];
  const value = codec.read(exchange, issues);
  // A list or an object that is missing may be empty, but suggests another route.
  if (issues.length === 0 && !codec.isIn(exchange)) return MISMATCH / 2;
  // Text that a narrower schema accepts is more likely meant for it.
  const isNarrow =
    typeof value !== "string" ||
    codec.descriptor.segments !== undefined ||
    codec.field.shape.parts.some((part) => part.enum ?? part.const ?? part.pattern);
  return issues.length > 0 ? MISMATCH : isNarrow ? 2 : 1;
}
