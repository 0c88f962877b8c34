import { matchContent } from "../../core/encoding/media-types.js";
import { decodeForm } from "../../core/fields/pairs.js";
import type { ParameterReader } from "../../core/fields/parameter-reader.js";
import type { ValidationIssue } from "../../core/http-error.js";
import type { Exchange } from "./exchange.js";

const MISFIT = -1000;

/** How well a request fits one of several routes of one shape: first no misfit, then the most that is asked for. */
export function fitOf(exchange: Exchange, parameters: readonly ParameterReader[]): number {
  const { query = {}, body } = exchange.route.operation;
  const sentType = exchange.header("content-type");
  const checks = [
    ...parameters.filter(({ descriptor }) => descriptor.required).map((codec) => () => parameterFit(codec, exchange)),
    ...Object.entries(query).map(
      ([name, value]) =>
        () =>
          exchange.query.get(name)?.some((raw) => decodeForm(raw) === value) ? 2 : MISFIT,
    ),
    () => (body && sentType !== undefined ? (matchContent(body.content, sentType) ? 0.5 : MISFIT) : 0),
  ];
  let fit = 0;
  for (const check of checks) {
    try {
      fit += check();
    } catch {
      fit += MISFIT;
    }
  }
  return fit;
}

function parameterFit(codec: ParameterReader, exchange: Exchange): number {
  const issues: ValidationIssue[] = [];
  const value = codec.read(exchange, issues);
  // A list or an object that is missing may be empty, but speaks for another route.
  if (issues.length === 0 && !codec.isIn(exchange)) return MISFIT / 2;
  // Text that a narrower schema accepts is more likely meant for it.
  const isNarrow =
    typeof value !== "string" ||
    codec.descriptor.segments !== undefined ||
    codec.field.shape.parts.some((part) => part.enum ?? part.const ?? part.pattern);
  return issues.length > 0 ? MISFIT : isNarrow ? 2 : 1;
}
