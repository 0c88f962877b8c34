import type { Hir, Operation, Parameter, Response } from "../../../hir/model.js";
import type { OnConflict } from "../../../hir/settle.js";
import { gatherUnused } from "../../../hir/shared.js";
import type { Located } from "../../../source/diagnostics.js";
import { nameAt, type TypeNode } from "../syntax/tree.js";
import type { Context, Entry } from "../types/context.js";
import { sharingOf } from "../types/definition.js";
import { bind } from "./binding.js";
import { type Part, readParts } from "./messages.js";
import { readSharedBody } from "./request.js";

/** The shared definitions that no method uses. Each is read as if one did. */
export function readUnused(
  entries: readonly Entry[],
  responses: Response[],
  operations: readonly Operation[],
  context: Context,
): Hir["unused"] {
  const idle = entries.filter((entry) => !context.declarations.used.has(entry));
  const bodies = idle.filter((entry) => sharingOf(entry) === "shared_body").flatMap(readAlone);
  const values = idle
    .filter((entry) => sharingOf(entry) === "shared")
    .flatMap(
      (entry) =>
        context.reporter.aside(`the unused \`${entry.definition.name.text}\``, entry.definition.name, () =>
          readAlone(entry),
        ) ?? [],
    );
  const wholes = [...bodies, ...values].flatMap((part) => readSharedBody(part, context) ?? []);
  return gatherUnused(operations, {
    responses: () => responses,
    requestBodies: () => wholes,
    parameters: () => values.flatMap(({ stated, parameter }) => (stated && parameter) || []),
    headers: () =>
      values.flatMap(({ stated, parameter }): Parameter[] =>
        !stated && parameter ? [{ ...parameter, name: parameter.component ?? "" }] : [],
      ),
  });
}

/** A value that does not say where it travels is a response's header. */
function readAlone({ definition: { name }, scope }: Entry): Part[] {
  const type: TypeNode = { kind: "named", name: nameAt(name), at: name, annotations: [] };
  const bound = bind(
    { name, type, direction: "in", annotations: [] },
    { templates: [], fallback: "body", rename: (same) => same },
    scope,
  );
  const isPlaced = bound.stated || bound.own.names.some((own) => own === "shared_body" || own === "flatten");
  return readParts([isPlaced ? bound : { ...bound, source: "header" }], scope.context);
}

/** Warns where two things have one shared name, as copies do once one of them is edited. */
export function conflictReporter({ reporter, places }: Context, fallback: Located): OnConflict {
  return (name, use, first) =>
    reporter.warning(
      "shared-conflict",
      `this differs from the first that is shared as \`${name}\`, so it is no longer shared`,
      places.of(use) ?? fallback,
      {
        help: "declare it once, with @shared, @shared_body or @shared_response, or give it a name of its own",
        related: { message: "the first is here", at: places.of(first) ?? fallback },
      },
    );
}
