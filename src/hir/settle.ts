import { isDeepStrictEqual } from "node:util";
import { groupBy, inJsonOrder } from "./json.js";
import type { Accessor, Body, Hir, Operation, Parameter, Response } from "./model.js";
import { localName } from "./names.js";
import { routeShape } from "./routes.js";
import { allOperations } from "./walk.js";

/** The method, route and name of an attribute's accessor. */
export function accessorOf(
  { attribute, role }: Accessor,
  group: string,
): { method: string; path: string; name: string } {
  const name = `${role}_attribute_${attribute}`;
  const path = role === "watch" ? `/${group}/${name}` : `/attribute/${attribute}`;
  return { method: role === "set" ? "POST" : "GET", path, name };
}

/** The last step of every reader: derives what follows from the rest, so that equal contracts have equal HIRs. */
export function settle(hir: Hir): Hir {
  for (const group of hir.groups) {
    for (const operation of group.operations) markAccessor(operation, localName(group));
  }
  const order = ({ trigger, method }: Operation): string =>
    [trigger?.operation, trigger?.name, trigger?.url, method].join("\0");
  hir.webhooks.sort((a, b) => (order(a) < order(b) ? -1 : 1));
  hir.types = inJsonOrder(hir.types);
  unshareConflicts(allOperations(hir));
  unshareLoneRoutes(allOperations(hir));
  return hir;
}

function markAccessor(operation: Operation, group: string): void {
  const [, role, attribute] = /^(get|set|watch)_attribute_(\w+)$/.exec(operation.name) ?? [];
  if (!attribute) return;
  const accessor = { attribute, role: role as Accessor["role"] };
  const { method, path } = accessorOf(accessor, group);
  if (operation.method === method && operation.routes[0].path === path) operation.accessor = accessor;
}

function unshareLoneRoutes(operations: readonly Operation[]): void {
  const shared = operations.flatMap(({ method, routes }) =>
    routes.filter((route) => route.shared).map((route) => ({ method, route })),
  );
  for (const [{ route }, other] of groupBy(shared, (it) => routeShape(it.method, it.route)).values()) {
    if (!other) delete route.shared;
  }
}

/** A component's name stands for one definition: a use that differs from the first loses the name. */
function unshareConflicts(operations: readonly Operation[]): void {
  const first = new Map<string, object>();
  const check = <T extends Parameter | Body | Response>(kind: string, use: T, own?: keyof T): void => {
    if (use.component === undefined) return;
    const key = `${kind} ${use.component}`;
    const earlier = (first.get(key) ?? use) as T;
    first.set(key, earlier);
    if (earlier !== use && !isDeepStrictEqual(own ? { ...earlier, [own]: use[own] } : earlier, use))
      delete use.component;
  };
  for (const { parameters, body, responses } of operations) {
    for (const parameter of parameters) check("parameter", parameter);
    if (body) check("body", body);
    for (const response of responses) {
      for (const header of response.headers) check("header", header, "name");
      check("response", response, "status");
    }
  }
}
