import { usableDefault } from "../../hir/defaults.js";
import type { Argument, Content, Json, Operation, Property, Response, Type } from "../../hir/model.js";
import { UniqueNames } from "../../hir/names.js";
import { fieldsType, isStream } from "../../hir/operations.js";
import { ANY, objectOf } from "../../hir/type-table.js";
import { RETURN_FIELD } from "../../vocabulary/idl-http.js";
import type { Views } from "../../wire/views/index.js";
import { HIDDEN } from "../../wire/views/marks.js";

/** An operation as a function: where its values would travel in HTTP no longer matters. */
export interface Call {
  params: Property[];
  defaults: Record<string, Json>;
  result: Type | undefined;
  errors: { status: string; description: string; component?: string; data: Type | undefined }[];
}

const isSuccess = ({ status }: Response): boolean => status.startsWith("2");

function valueContent(contents: readonly Content[]): Content | undefined {
  const usable = contents.filter((content) => !isStream(content) && !["binary", "multipart"].includes(content.codec));
  return usable.find(({ codec }) => codec === "json") ?? usable[0];
}

/** Why JSON-RPC cannot carry an operation. */
export function obstacleOf({ trigger, body, responses }: Operation): string | undefined {
  if (trigger) return "is a webhook or a callback";
  const blocked = [body, ...responses].find((holder) => holder?.content[0] && !valueContent(holder.content));
  return blocked && (blocked.content.some(isStream) ? "is a stream" : "has a body of files or raw bytes");
}

export function toCall(operation: Operation, views: Views): Call {
  const { signature, responses } = operation;
  const inputs = signature
    .filter(({ direction }) => direction !== "out")
    .flatMap((argument) => inputOf(argument, operation));
  const { properties = [] } = views.of(objectOf(distinct(inputs)), "in");
  const params = properties.filter(({ type }) => type.primitive !== HIDDEN);
  const defaults = params.flatMap(({ name, required, type }) => {
    const value = required ? undefined : usableDefault(type, views.table);
    return value === undefined ? [] : [[name, value] as const];
  });
  const outgoing = (type: Type | undefined): Type | undefined => type && views.of(type, "out");
  const results = responses.filter(isSuccess).map((response) => outputOf(response, signature, RETURN_FIELD));
  const either: Type = { kind: "any", anyOf: results.map((type) => type ?? { kind: "null" }) };
  return {
    params,
    defaults: Object.fromEntries(defaults),
    result: outgoing(results.length > 1 && results.some(Boolean) ? either : results[0]),
    errors: responses
      .filter((response) => !isSuccess(response))
      .map((response) => ({
        status: response.status,
        description: response.description,
        component: response.component,
        data: outgoing(outputOf(response, [], "body")),
      })),
  };
}

/** A field of the body keeps its wire name, as a struct's member does. Other wire names are HTTP's own. */
function inputOf({ name, in: place, wire }: Argument, { parameters, body }: Operation): Property[] {
  const type = valueContent(body?.content ?? [])?.type ?? ANY;
  if (place === "body") return [{ name, required: body?.required === true, type }];
  if (place === "field") return (type.properties ?? []).filter((field) => field.name === wire);
  return parameters
    .filter((parameter) => parameter.in === place && parameter.name === wire)
    .map((parameter) => fieldOf(name, parameter));
}

function fieldOf(name: string, { required, type, description }: Response["headers"][number]): Property {
  return { name, required, type: description === undefined ? type : { ...type, description } };
}

/** The body alone or, with headers, one object of all outputs, where a whole body is under `key`. */
function outputOf(response: Response, signature: readonly Argument[], key: string): Type | undefined {
  const content = valueContent(response.content);
  const body = content && (content.type ?? ANY);
  if (response.headers.length === 0) return body;
  const outputs = signature.filter(({ direction }) => direction !== "in");
  const headers = response.headers.map((header) => {
    const argument = outputs.find(({ in: place, wire }) => place === header.in && wire === header.name);
    return fieldOf(argument?.name ?? header.name, header);
  });
  const hasFields = !isSuccess(response) || outputs.some(({ in: place }) => place !== "header" && place !== "cookie");
  const fields = hasFields ? fieldsType(response)?.properties : undefined;
  return objectOf(distinct([...(fields ?? (body ? [{ name: key, required: true, type: body }] : [])), ...headers]));
}

function distinct(properties: readonly Property[]): Property[] {
  const names = new UniqueNames([], "_");
  return properties.map((property) => ({ ...property, name: names.claim(property.name) }));
}
