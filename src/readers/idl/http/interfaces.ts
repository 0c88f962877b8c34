import { compact, nonEmpty } from "../../../hir/json.js";
import type { Group, Hir, Operation } from "../../../hir/model.js";
import { localName, scopeOf } from "../../../hir/names.js";
import { routeShape, routeTemplate } from "../../../hir/routes.js";
import { SOURCE_LIMITS } from "../../../source/limits.js";
import { Claims } from "../names/claims.js";
import { isKind, qualifiedName } from "../names/scope.js";
import type { Token } from "../syntax/token.js";
import { Annotations } from "../types/annotations.js";
import type { Context, EntryOf, Scope } from "../types/context.js";
import { accessorsOf } from "./attributes.js";
import { type Placed, readOperation, type Surroundings } from "./operation.js";
import { type Policies, readPolicies } from "./policies.js";

type Interface = EntryOf<"interface">;

/** Each interface's direct bases, with every base listed before what inherits from it. */
export type Inheritance = Map<Interface, Interface[]>;

/** Resolves the bases of interfaces, which must be known before any name inside them is looked up. */
export function linkInterfaces(entries: readonly Interface[], { reporter }: Context): Inheritance {
  const linked: Inheritance = new Map();
  const open = new Set<Interface>();
  const link = (entry: Interface): void => {
    if (linked.has(entry)) return;
    open.add(entry);
    const bases = entry.definition.bases.flatMap((name) => {
      const base = (entry.scope.find(name, isKind("interface")) ?? entry.scope.reportUnknown(name, "interface")) as
        | Interface
        | undefined;
      if (base && open.has(base))
        return (
          reporter.error("circular-definition", `\`${name.at.text}\` inherits from itself`, name.at, {
            help: "remove this base",
          }) ?? []
        );
      if (base && open.size < SOURCE_LIMITS.nesting) link(base);
      if (!base || (linked.has(base) && (base.inner?.bases.length ?? 0) < SOURCE_LIMITS.nesting)) return base ?? [];
      return (
        reporter.error("too-deep", `inheritance goes past the limit of ${SOURCE_LIMITS.nesting} interfaces`, name.at, {
          help: "shorten the chain",
        }) ?? []
      );
    });
    if (entry.inner)
      entry.inner.bases = [...new Set(bases.flatMap(({ inner }) => (inner ? [inner, ...inner.bases] : [])))];
    open.delete(entry);
    linked.set(entry, [...new Set(bases)]);
  };
  for (const entry of entries) link(entry);
  return linked;
}

interface Read {
  group: Group;
  policies: Policies;
  placed: Placed[];
}

export function readInterfaces(
  entries: readonly Interface[],
  inheritance: Inheritance,
  shared: Pick<Surroundings, "security" | "schemes" | "exceptions">,
  context: Context,
): Pick<Hir, "groups" | "webhooks"> {
  const read = new Map<Scope | undefined, Read>();
  const tags = new Claims("tag", context);
  const clashes = new Set<Token>();
  for (const [entry, bases] of inheritance) {
    const { definition, inner: scope = entry.scope } = entry;
    const parents = bases.flatMap((base) => read.get(base.inner) ?? []);
    const annotations = new Annotations(definition, entry.scope);
    const name = annotations.flag("untagged") ? "" : (annotations.text("tag") ?? qualifiedName(entry));
    if (name !== "") tags.claim(name, definition.name);
    const stated = readPolicies(annotations, shared.schemes);
    const policies: Policies = Object.assign({}, ...parents.map((parent) => parent.policies).reverse(), stated);
    const head = compact({
      name,
      scope: scopeOf(name, entry.scope.name),
      description: annotations.doc(),
      extends: nonEmpty(parents.flatMap(({ group }) => group.name || [])),
    });
    const methods = definition.body.flatMap((member) =>
      member.kind === "attribute"
        ? accessorsOf(member, localName(head), scope)
        : member.kind === "operation"
          ? member
          : [],
    );
    const placed = methods.map((method) => readOperation(method, { ...shared, scope, group: name, policies }));
    const operations = placed.map(({ operation }) => operation).filter(({ trigger }) => !trigger);
    read.set(scope, {
      group: context.places.note(
        compact({ ...head, operations, ...annotations.annotated("an interface") }),
        definition.name,
      ),
      policies,
      placed,
    });

    const inherited = scope.bases.flatMap((base) => read.get(base)?.placed ?? []);
    const names = new Claims("method", context);
    const distinct = [...inherited, ...placed].filter(({ at }) => names.claim(at.text, at) || !clashes.add(at));
    checkRoutes(distinct, "error", clashes, context);
    const open = inherited.find(({ operation }) => operation.security.length === 0);
    if (open && stated.security?.requirements.length) {
      const details = {
        help: "secure the method or its own interface",
        related: { message: "it is declared here", at: open.at },
      };
      context.reporter.warning(
        "open-inherited-method",
        `the inherited method \`${open.at.text}\` stays open: security is not passed up to a base`,
        definition.name,
        details,
      );
    }
  }
  const all = entries.flatMap(({ inner }) => read.get(inner) ?? []);
  const placed = all.flatMap((item) => item.placed).filter(({ at }) => !clashes.has(at));
  checkRoutes(placed, "warning", clashes, context);
  checkIds(placed, context);
  const untagged: Operation[] = all.filter(({ group }) => group.name === "").flatMap(({ group }) => group.operations);
  return {
    groups: [
      ...all.map(({ group }) => group).filter(({ name }) => name !== ""),
      ...(untagged.length > 0 ? [{ name: "", operations: untagged }] : []),
    ],
    webhooks: placed.map(({ operation }) => operation).filter(({ trigger }) => trigger),
  };
}

/** Within one interface the same route twice is an error, and across interfaces a warning. */
function checkRoutes(
  placed: readonly Placed[],
  severity: "error" | "warning",
  clashes: Set<Token>,
  { reporter }: Context,
): void {
  const first = new Map<string, { at: Token; shared: boolean }>();
  for (const { operation, routesAt, at: name } of placed.filter(({ operation }) => !operation.trigger)) {
    operation.routes.forEach((route, index) => {
      const shape = routeShape(operation.method, route);
      const [at, earlier] = [routesAt[index] ?? name, first.get(shape)];
      if (!earlier) first.set(shape, { at, shared: route.shared === true });
      if (!earlier || (earlier.shared && route.shared)) return;
      const subject = `${operation.method} ${routeTemplate(route)}`;
      const message =
        severity === "error"
          ? `the interface has ${subject} twice`
          : `two interfaces have ${subject}; each one's router works, and the module's refuses to start`;
      reporter[severity](severity === "error" ? "duplicate-route" : "same-route", message, at, {
        help: "give one of them another path or verb",
        related: { message: "the other route is here", at: earlier.at },
      });
      clashes.add(name);
    });
  }
}

function checkIds(placed: readonly Placed[], context: Context): void {
  const ids = new Claims("operation id", context);
  const known = new Set(
    placed.filter(({ operation, at }) => ids.claim(operation.id, at)).map(({ operation }) => operation.id),
  );
  for (const {
    operation: { trigger },
    at,
  } of placed) {
    if (trigger?.operation === undefined || known.has(trigger.operation)) continue;
    context.reporter.error("unknown-name", `there is no operation \`${trigger.operation}\``, at, {
      help: "give @callback the id of the operation that registers it",
    });
  }
}
