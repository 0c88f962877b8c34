import { compact, nonEmpty } from "../../../hir/json.js";
import type { Group, Hir, Operation } from "../../../hir/model.js";
import { localName, scopeOf } from "../../../hir/names.js";
import { Claims } from "../names/claims.js";
import { qualifiedName } from "../names/scope.js";
import type { Token } from "../syntax/token.js";
import { Annotations } from "../types/annotations.js";
import type { Context, Scope } from "../types/context.js";
import { accessorsOf } from "./attributes.js";
import { checkIds, checkRoutes } from "./clashes.js";
import type { Inheritance, Interface } from "./inheritance.js";
import { type Placed, readOperation, type Surroundings } from "./operation.js";
import { type Policies, readPolicies } from "./policies.js";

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
