import { codecFor } from "../hir/codecs.js";
import { isObject } from "../hir/json.js";
import type { Content, Exemplified, Hir, Json, Operation } from "../hir/model.js";
import type { TypeTable } from "../hir/type-table.js";
import { X } from "../vocabulary/openapi.js";
import { childOf, localPath, valueAt } from "../vocabulary/pointers.js";

export interface Example {
  /** Absent for a sole `example`. */
  name?: string;
  value: Json;
  /** The value is the text that travels, and not the data in it. */
  isSerialized?: boolean;
  /** The media type that it was written for, if it says so itself. */
  mediaType?: string;
}

/** The examples of a body or a header whose values are in the contract, in its order. */
export function examplesOf({ example, examples = {} }: Exemplified, { components = {} }: Hir): Example[] {
  const root = { components };
  const named = Object.entries(examples).flatMap(([name, first]): Example[] => {
    const chain = new Set<Json | undefined>([first]);
    for (const link of chain) {
      const path = localPath(childOf(link, "$ref"), root);
      if (path) chain.add(valueAt(root, path));
    }
    const last = [...chain].at(-1);
    if (!isObject(last)) return [];
    const value = [last.dataValue, last.value].find((given) => given !== undefined);
    if (value !== undefined) return [{ name, value, mediaType: ownMediaType(last) }];
    return typeof last.serializedValue === "string" ? [{ name, value: last.serializedValue, isSerialized: true }] : [];
  });
  return example === undefined ? named : [{ value: example }, ...named];
}

/** An operation that also answers in each media type for which it has only an example. */
export function withMediaOfExamples(operation: Operation, table: TypeTable): Operation {
  const implied = ({ type, examples = {} }: Content): Content[] =>
    Object.entries(examples).flatMap(([name, example]) => {
      const mediaType = ownMediaType(example);
      return mediaType
        ? { mediaType, codec: codecFor(mediaType, type, table), type, examples: { [name]: example } }
        : [];
    });
  const responses = operation.responses.map((response) => ({
    ...response,
    content: [...response.content, ...response.content.flatMap(implied)],
  }));
  return { ...operation, responses };
}

function ownMediaType(example: Json): string | undefined {
  const mediaType = isObject(example) ? example[X.mediaType] : undefined;
  return typeof mediaType === "string" ? mediaType : undefined;
}
