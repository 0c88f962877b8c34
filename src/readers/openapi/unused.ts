import { withInlineTypes } from "../../hir/inline.js";
import { isObject, nonEmpty } from "../../hir/json.js";
import type { Hir, Json, JsonObject, Operation } from "../../hir/model.js";
import { isStatus } from "../../hir/operations.js";
import { gatherUnused, type Message, SECTIONS, UNMODELLED_SECTIONS } from "../../hir/shared.js";
import type { Node } from "../../source/node.js";
import { EXCEPTION_STATUS } from "../../vocabulary/idl-http.js";
import { isComponentName, ROUTER_ERROR, X } from "../../vocabulary/openapi.js";
import type { Context } from "./context.js";
import { readHeader, readRequestBody, readResponseAt } from "./messages.js";
import { collectParameters, readParameter } from "./parameters.js";
import { Roundings } from "./rounding.js";
import { readSwaggerBody } from "./swagger.js";

// Components that no operation uses change nothing on the wire, so a fault in one only keeps it out of a conversion.

const HELP = "refer to it from an operation, or remove it";

export function readUnused(components: Node, operations: readonly Operation[], outer: Context): Hir["unused"] {
  const context = { ...outer, roundings: new Roundings() };
  const { root, references } = context;
  const isSwagger = context.dialect === "2.0";
  const section =
    <T extends Message>(key: string, read: (entry: Node) => T | undefined, holds = (_: Node): boolean => true) =>
    (used: ReadonlySet<string | undefined>): T[] =>
      components
        .get(key)
        .fields()
        .flatMap((entry) => {
          if (used.has(entry.key) || !isObject(entry.value) || !holds(entry)) return [];
          const message = isComponentName(entry.key) ? readAlone(entry, read, context) : reportLeftOut(entry, context);
          if (!message) references.forgetFailures();
          return message ? Object.assign(message, { component: entry.key }) : [];
        });
  const declared = (entry: Node): ReturnType<typeof collectParameters> => collectParameters([[entry]], context);
  const isBody = (entry: Node): boolean => entry.get("in").value === "body";

  return gatherUnused(operations, {
    responses: section(
      "responses",
      (entry) => {
        const status = String(entry.get(X.status).value);
        return readResponseAt(entry, isStatus(status) ? status : EXCEPTION_STATUS, root, context);
      },
      ({ key }) => !(context.spellOut && key === ROUTER_ERROR.name),
    ),
    parameters: section(
      "parameters",
      (entry) => {
        const [first] = declared(entry);
        return first?.in === "formData" ? reportLeftOut(entry, context) : first && readParameter(first, context);
      },
      (entry) => !isSwagger || !isBody(entry),
    ),
    headers: section("headers", (entry) => readHeader(entry, context).find((header) => header.in === "header")),
    requestBodies: isSwagger
      ? section("parameters", (entry) => readSwaggerBody(root, declared(entry), context), isBody)
      : section("requestBodies", (entry) => readRequestBody(entry, context)),
  });
}

/** A type that only this refers to is written out in it: declared, it would be generated, and could take another's name. */
function readAlone<T extends Message>(
  entry: Node,
  read: (entry: Node) => T | undefined,
  context: Context,
): T | undefined {
  const { reporter, declarations } = context;
  const { result, declared } = declarations.tentatively(() =>
    reporter.aside(`the unused \`${entry.key}\``, entry.name, () => read(entry)),
  );
  return result && (withInlineTypes(result, declared) ?? reportLeftOut(entry, context));
}

/** The callbacks, path items and media types that nothing uses, as they are written. */
export function readUnmodelled(components: Node, context: Context): JsonObject {
  const sections = UNMODELLED_SECTIONS.flatMap((section): [string, Json][] => {
    const kept = components
      .get(section)
      .fields()
      .filter(({ value }) => !context.references.used.has(value))
      .filter((entry) => isPortable(entry.value) || reportLeftOut(entry, context));
    return nonEmpty(kept) ? [[section, Object.fromEntries(kept.map(({ key, value = null }) => [key, value]))]] : [];
  });
  return Object.fromEntries(sections);
}

const KEPT_TARGET = new RegExp(`^#/components/(schemas|examples|links|${SECTIONS.join("|")})/[\\w.-]+$`);

/** Whether all that a value refers to keeps its place in any document that is written. */
function isPortable(value: Json | undefined): boolean {
  if (typeof value !== "object" || value === null) return true;
  const reference = isObject(value) ? value.$ref : undefined;
  return (typeof reference !== "string" || KEPT_TARGET.test(reference)) && Object.values(value).every(isPortable);
}

function reportLeftOut(entry: Node, { references, reporter }: Context): undefined {
  if (references.used.has(entry.value)) return;
  const message = `nothing uses \`${entry.key}\` of the \`${entry.parent?.key}\`, and it cannot stand alone, so it is left out`;
  reporter.notCarried(message, entry.name, { help: HELP });
}
