import { isDeepStrictEqual } from "node:util";
import { groupBy, inJsonOrder } from "./json.js";
import type { Accessor, Hir, Operation } from "./model.js";
import { localName } from "./names.js";
import { routeShape } from "./routes.js";
import { type Message, messagesOf, SECTIONS, type Section } from "./shared.js";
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

/** Told of a use that has lost its `name`, as it differs from the `first` that has it. */
export type OnConflict = (name: string, use: Message, first: Message) => void;

/** The last step of every reader: derives what follows from the rest, so that equal contracts have equal HIRs. */
export function settle(hir: Hir, onConflict?: OnConflict): Hir {
  for (const group of hir.groups) {
    for (const operation of group.operations) markAccessor(operation, localName(group));
  }
  const order = ({ trigger, method }: Operation): string =>
    [trigger?.operation, trigger?.name, trigger?.url, method].join("\0");
  hir.webhooks.sort((a, b) => (order(a) < order(b) ? -1 : 1));
  hir.types = inJsonOrder(hir.types);
  unshareConflicts(hir, onConflict);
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
function unshareConflicts(hir: Hir, onConflict: OnConflict | undefined): void {
  const messages = messagesOf(allOperations(hir), hir.unused);
  for (const section of SECTIONS) {
    const first = new Map<string, Message>();
    for (const use of messages[section]) {
      const { component } = use;
      if (component === undefined) continue;
      const earlier = first.get(component) ?? use;
      first.set(component, earlier);
      const own = OWN_FIELDS[section];
      if (earlier === use || isDeepStrictEqual(own ? { ...earlier, [own]: Reflect.get(use, own) } : earlier, use))
        continue;
      delete use.component;
      onConflict?.(component, use, earlier);
    }
  }
}

/** What each use of a component says for itself. */
const OWN_FIELDS: Partial<Record<Section, string>> = { headers: "name", responses: "status" };
