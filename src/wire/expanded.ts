import type { Type } from "../hir/model.js";
import { fieldsType, isStream, successOf } from "../hir/operations.js";
import { ANY } from "../hir/type-table.js";
import { GROUPS } from "../runtime/core/fields/groups.js";
import { isTagged, type WireOperation } from "./operations.js";
import { HIDDEN } from "./views/marks.js";

interface ExpandedArgument {
  name: string;
  /** Where it is in a request: `query.limit`, `body.name` or `body`. */
  place: string;
  type: Type;
  /** A caller may leave it out. */
  optional: boolean;
  /** A handler may find it missing. */
  missing: boolean;
}

export interface Expansion {
  arguments: ExpandedArgument[];
  returns?: "body" | "response";
}

/** An operation in the expanded style. One that streams, or whose body depends on its media type, keeps its request object. */
export function expand(operation: WireOperation): Expansion | undefined {
  const { body, responses, parameters, signature } = operation;
  const contents = [...(body?.content ?? []), ...(successOf(operation)?.content ?? [])];
  if (contents.some((content) => isStream(content) || content.codec === "binary") || isTagged(body?.content ?? []))
    return undefined;
  const fields = fieldsType(body)?.properties ?? [];
  const inputs = signature.filter(({ direction }) => direction !== "out");
  const list = inputs.flatMap(({ name, in: location, wire }): ExpandedArgument[] => {
    if (location === "body")
      return [
        {
          name,
          place: "body",
          type: body?.content[0]?.type ?? ANY,
          optional: !body?.required,
          missing: !body?.required,
        },
      ];
    if (location === "field") {
      const field = fields.find((property) => property.name === wire);
      const optional = !field?.required || !body?.required;
      return field && field.type.primitive !== HIDDEN
        ? [{ name, place: `body.${wire}`, type: field.type, optional, missing: optional }]
        : [];
    }
    return parameters
      .filter((parameter) => parameter.in === location && parameter.name === wire)
      .map(({ type, required, default: fallback }) => ({
        name,
        place: `${GROUPS[location]}.${wire}`,
        type,
        optional: !required,
        missing: !required && fallback === undefined,
      }));
  });
  const [only, second] = responses;
  if (!only || second || !/^\d+$/.test(only.status)) return { arguments: list };
  return { arguments: list, returns: only.headers.length > 0 || isTagged(only.content) ? "response" : "body" };
}
