import type { Location } from "../../../hir/model.js";
import { SOURCES } from "../../../vocabulary/idl-annotations.js";
import type { Renaming } from "../../../vocabulary/idl-renamings.js";
import { Claims } from "../names/claims.js";
import { isType } from "../names/scope.js";
import type { Token } from "../syntax/token.js";
import type { ParameterNode } from "../syntax/tree.js";
import { Annotations } from "../types/annotations.js";
import type { Context, Scope } from "../types/context.js";
import { sharingOf } from "../types/definition.js";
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

export function isBodyInput({ source, direction }: Bound): boolean {
  return source === "body" && direction !== "out";
}

/** A cookie is in a header too. */
export function isInHeaders({ source }: Pick<Bound, "source">): boolean {
  return source === "header" || source === "cookie";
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
  if (isOut && source !== "body" && !isInHeaders({ source })) {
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

/** Checks that no two values of one message have one place. */
export function checkDistinct(list: readonly Bound[], isRequest: boolean, context: Context): void {
  const claims = new Claims("wire name", context);
  for (const { source, wire, wireAt } of list) {
    if (source !== "body")
      claims.claim(wire, wireAt, `${source} ${source === "header" && isRequest ? wire.toLowerCase() : wire}`);
  }
}
