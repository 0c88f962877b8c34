import { compact } from "../../../hir/json.js";
import type { Location, Parameter, Style, Type } from "../../../hir/model.js";
import { defaultExplode, defaultStyle, isToken, STYLES } from "../../../hir/operations.js";
import { suggest } from "../../../source/diagnostics.js";
import { isRepeatedByDefault } from "../../../vocabulary/idl-http.js";
import { isComponentName } from "../../../vocabulary/openapi.js";
import type { Annotations } from "../types/annotations.js";
import { readDeprecation } from "../types/deprecation.js";
import { refine } from "../types/keywords.js";
import { readType } from "../types/type.js";
import type { Bound } from "./binding.js";

/** The name under which a parameter, a body or a response is shared. */
export function readComponent(
  { own, sharedAs }: Pick<Bound, "own" | "sharedAs">,
  fallback?: string,
): string | undefined {
  const use = own.take("shared", "shared_body", "shared_response");
  const name = use && (use.text(use.get()) ?? sharedAs ?? fallback ?? use.text(use.need()));
  return name === undefined || isComponentName(name)
    ? name
    : use?.fail(
        `\`${name}\` cannot be a shared name`,
        "use letters, digits, dots, dashes and underscores",
        use.get()?.at,
      );
}

/** What travels outside the body. */
export function readParameter(bound: Bound, location: Location): Parameter {
  const { own, scope, wire, wireAt } = bound;
  const { reporter, declarations } = scope.context;
  if (
    wire === "" ||
    (location === "header" && !isToken(wire)) ||
    (location === "cookie" && /[^\x21-\x7e]|[;=,"]/.test(wire))
  ) {
    reporter.error(
      "bad-name",
      `\`${wire}\` cannot be the name of a ${location === "header" || location === "cookie" ? location : "parameter"}`,
      wireAt,
      { help: "use letters, digits and dashes" },
    );
  }
  const optional = own.take("optional");
  const required = !optional || optional.flag(optional.get()) === false;
  if (!required && location === "path")
    optional.fail(
      "a path parameter cannot be optional",
      "remove @optional, or move the parameter to the query",
      optional.at,
      "optional-path",
    );
  const mediaType = own.text("content");
  const stated = readStyle(own, location);
  const style = stated ?? defaultStyle(location);
  const [example, examples] = [own.take("example"), own.take("examples")];
  const deprecation = readDeprecation(own);
  const fields = {
    explode: own.flag("explode") ?? defaultExplode(style),
    allowReserved: own.flag("allow_reserved"),
    mediaType,
    description: own.doc(),
    deprecated: deprecation === undefined ? undefined : deprecation !== false,
    example: example?.json(example.need()),
    examples: examples?.object(examples.list[0]),
    component: readComponent(bound),
    extras: own.pairs("extension", "raw"),
  };
  const repeated = own.flag("repeated");
  const { type, annotations } = refineOwn(bound);
  const isRepeated =
    repeated ?? (stated === undefined && isRepeatedByDefault({ in: location, type, mediaType }, declarations.table));
  return compact({
    name: wire,
    in: location,
    required,
    type,
    style,
    ...fields,
    repeated: isRepeated || undefined,
    annotations,
  });
}

/** The type with the annotations that are left; the unknown ones stay with the parameter. */
export function refineOwn({ own, scope, type }: Bound): { type: Type; annotations: Parameter["annotations"] } {
  const annotations = own.unknown();
  return { type: refine(readType(type, scope), own, scope, "a parameter"), annotations };
}

function readStyle(own: Annotations, location: Location): Style | undefined {
  const use = own.take("style");
  const style = use?.text(use.need()) as Style | undefined;
  if (style === undefined || STYLES[location].includes(style)) return style;
  return use?.fail(
    `\`${style}\` is not a style for the ${location}`,
    suggest(style, STYLES[location], `use one of ${STYLES[location].join(", ")}`),
    use.get()?.at,
  );
}
