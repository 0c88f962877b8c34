import { compact } from "../../../hir/json.js";
import type { Location, Parameter, Style, Type } from "../../../hir/model.js";
import { defaultExplode, defaultStyle, isToken, STYLES } from "../../../hir/operations.js";
import { suggest } from "../../../source/diagnostics.js";
import { SOURCES } from "../../../vocabulary/idl-annotations.js";
import { isRepeatedByDefault } from "../../../vocabulary/idl-http.js";
import type { Renaming } from "../../../vocabulary/idl-renamings.js";
import { isComponentName } from "../../../vocabulary/openapi.js";
import { Claims } from "../names/claims.js";
import { isType } from "../names/scope.js";
import type { Token } from "../syntax/token.js";
import type { ParameterNode } from "../syntax/tree.js";
import { Annotations } from "../types/annotations.js";
import type { Context, Scope } from "../types/context.js";
import { sharingOf } from "../types/declarations.js";
import { readDeprecation } from "../types/deprecation.js";
import { refine } from "../types/keywords.js";
import { readType } from "../types/type.js";
import type { Template } from "./routes.js";

/** A parameter, or a member of an exception, once it is known where it travels. */
export interface Bound extends Omit<ParameterNode, "annotations"> {
  source: Location | "body";
  /** An annotation gives the source. */
  stated: boolean;
  wire: string;
  /** Where the wire name is written. */
  wireAt: Token;
  /** The annotations that are left. */
  own: Annotations;
  scope: Scope;
  /** The name of the `@shared` or `@shared_body` definition that it is declared with. */
  sharedAs?: string;
}

export interface Binding {
  templates: readonly Template[];
  /** The source of what nothing else places. */
  fallback: "query" | "body";
  rename: Renaming;
}

export function bind(node: ParameterNode, { templates, fallback, rename }: Binding, scope: Scope): Bound {
  const { reporter } = scope.context;
  const own = new Annotations(node, scope);
  const shared = node.type.kind === "named" ? scope.find(node.type.name, isType) : undefined;
  const sharing = shared && sharingOf(shared);
  const isBody = sharing === "shared_body";
  const sharedAs = isBody || sharing === "shared" ? shared?.definition.name.text : undefined;
  if (shared && sharedAs !== undefined) own.add(shared.definition, shared.scope);
  // It is about the members of the struct, which has taken it.
  if (isBody) own.takeAll("rename_all");

  const [use, second] = own.takeAll(...SOURCES);
  if (use && second) {
    const details = { help: "keep one of them", related: { message: `@${use.name} is given here`, at: use.at } };
    reporter.error(
      "source-conflict",
      `\`${node.name.text}\` has two sources, @${use.name} and @${second.name}`,
      second.at,
      details,
    );
  }
  const renamed = own.take("rename", "name");
  if (renamed && use?.get())
    renamed.fail("the wire name is given twice", `remove @${renamed.name}`, renamed.at, "duplicate-annotation");
  const argument = use?.get() ?? renamed?.need();
  const stated = (use ?? renamed)?.text(argument);
  const name = stated ?? node.name.text;
  const isOut = node.direction === "out";
  const isIn = (part: "variables" | "query"): boolean =>
    !isOut && templates.some((template) => template[part].includes(name));
  let source =
    (use?.name as Bound["source"] | undefined) ??
    (isBody ? "body" : isIn("variables") ? "path" : isIn("query") ? "query" : isOut ? "body" : fallback);
  if (isOut && source !== "body" && source !== "header" && source !== "cookie") {
    use?.fail(
      `an output cannot be in the ${source}`,
      "remove the annotation, or use @header or @cookie",
      use.at,
      "misplaced-annotation",
    );
    source = "body";
  }
  const wire = stated ?? (source === "path" || isIn("query") ? name : rename(name));
  const { type, direction } = node;
  return {
    name: node.name,
    type,
    direction,
    source,
    stated: use !== undefined,
    wire,
    wireAt: argument?.at ?? node.name,
    own,
    scope,
    sharedAs,
  };
}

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

/** Checks that no two values of one message have one place. */
export function checkDistinct(list: readonly Bound[], isRequest: boolean, context: Context): void {
  const claims = new Claims("wire name", context);
  for (const { source, wire, wireAt } of list) {
    if (source !== "body")
      claims.claim(wire, wireAt, `${source} ${source === "header" && isRequest ? wire.toLowerCase() : wire}`);
  }
}
