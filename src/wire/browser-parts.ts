import type {
  ContentDescriptor,
  Contract,
  OperationDescriptor,
  ParameterDescriptor,
  Schema,
} from "../runtime/core/descriptors.js";
import { isPlainHeader } from "../runtime/core/fields/header-readers.js";
import { engineFor } from "../runtime/core/schema/engine.js";
import { isScalar } from "../runtime/core/schema/scalar-text.js";
import { possibleParts } from "../runtime/core/schema/schema-object.js";
import { bodyCodecs, withEventData } from "./codecs.js";
import { schemaModules } from "./schema-modules.js";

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

function schemasOf({ parameters = [], body, responses }: OperationDescriptor): Schema[] {
  const answers = Object.values(responses).flatMap(({ headers = [], content }) => [
    ...headers,
    ...withEventData(content),
  ]);
  return [...parameters, ...withEventData(body?.content), ...answers].map(({ schema = true }) => schema);
}

/** The optional parts of the runtime that a client needs, by their names in `runtime/v1/fetch`. */
export interface BrowserParts {
  codecs: string[];
  schemaModules: string[];
}

/** Returns a function that names the parts that a fetch client of some operations needs. Node's adapters have them all. */
export function browserParts(
  contract: Omit<Contract, "operations">,
): (operations: readonly OperationDescriptor[]) => BrowserParts {
  const { schemas, securitySchemes = {} } = contract;
  const engine = engineFor(contract, {});
  const modulesFor = schemaModules(schemas);
  // A client reads `Set-Cookie` as it is.
  const isStructured = (header: ParameterDescriptor): boolean =>
    header.name.toLowerCase() !== "set-cookie" && !isPlainHeader(header, engine.node(header.schema));
  const isStructuredText = ({ codec, schema }: ContentDescriptor): boolean =>
    codec === "text" && !isScalar(engine.node(schema));
  const isBasic = (name: string): boolean => {
    const scheme = securitySchemes[name];
    return scheme?.type === "http" && scheme.scheme === "Basic";
  };
  const mayBeBlank = ({ default: fallback, schema }: ParameterDescriptor): boolean =>
    fallback !== undefined && possibleParts([schema], schemas).some(({ type }) => /null|array/.test(String(type)));
  return (operations) => {
    const { requests, responses } = bodyCodecs(operations);
    const has = (codec: string): boolean => requests.has(codec) || responses.has(codec);
    const answers = operations.flatMap((operation) => Object.values(operation.responses));
    const headers = answers.flatMap((it) => it.headers ?? []);
    const contents = answers.flatMap((it) => withEventData(it.content));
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
      fields: responses.has("form") || contents.some(isStructuredText) || headers.some(isStructured),
    };
    return {
      codecs: Object.entries(needed).flatMap(([name, isNeeded]) => (isNeeded ? name : [])),
      schemaModules: modulesFor(operations.flatMap(schemasOf)),
    };
  };
}
