import type { Contract, OperationDescriptor, ParameterDescriptor } from "../runtime/core/descriptors.js";
import { possibleParts } from "../runtime/core/values/schema-object.js";
import { bodyCodecs } from "./codecs.js";
import { needsFullEngine } from "./engines.js";

function hasDefaultStyle({
  style = "form",
  allowReserved,
  mediaType,
  segments,
  in: place,
}: ParameterDescriptor): boolean {
  const isSpecial = allowReserved ?? mediaType ?? segments;
  return isSpecial === undefined && place !== "querystring" && !/^(label|matrix|deepObject|cookie)$/.test(style);
}

/**
 * Gives the parts of the runtime that a fetch client of some operations has to be given, by their names in
 * `runtime/v1/fetch`. Node's adapters bring such parts along.
 */
export function pageParts(
  contract: Omit<Contract, "operations">,
): (operations: readonly OperationDescriptor[]) => string[] {
  const { schemas, securitySchemes = {}, int64, dates } = contract;
  const isHard = needsFullEngine(schemas, int64 === "bigint");
  const isBasic = (name: string): boolean => {
    const scheme = securitySchemes[name];
    return scheme?.type === "http" && scheme.scheme === "Basic";
  };
  const mayBeBlank = ({ default: fallback, schema }: ParameterDescriptor): boolean =>
    fallback !== undefined && possibleParts([schema], schemas).some(({ type }) => /null|array/.test(String(type)));
  return (operations) => {
    const { requests, responses } = bodyCodecs(operations);
    const has = (codec: string): boolean => requests.has(codec) || responses.has(codec);
    const isFull = operations.some(isHard);
    const needed = {
      text: has("text"),
      form: has("form"),
      binary: has("binary"),
      webStreams: has("binary") || ["ndjson", "json-seq", "sse", "events"].some((codec) => requests.has(codec)),
      styles: operations.some(
        ({ parameters = [] }) => !parameters.every(hasDefaultStyle) || parameters.some(mayBeBlank),
      ),
      basic: operations.some(({ security = [] }) => security.flatMap(Object.keys).some(isBasic)),
      expanded: operations.some((operation) => operation.arguments),
      typedEngine: isFull,
      convertingEngine: !isFull && (int64 ?? dates) !== undefined,
    };
    return Object.entries(needed).flatMap(([name, isNeeded]) => (isNeeded ? name : []));
  };
}
