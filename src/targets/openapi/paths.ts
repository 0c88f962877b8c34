import { groupBy, isObject, jsonObject, nonEmpty } from "../../hir/json.js";
import type { Json, JsonObject, Route } from "../../hir/model.js";
import { UniqueNames } from "../../hir/names.js";
import { routeShape } from "../../hir/routes.js";
import { allOperations } from "../../hir/walk.js";
import { hasField, X } from "../../vocabulary/openapi.js";
import type { Context } from "./context.js";
import { type Listing, writeOperation } from "./operation.js";

export interface Paths {
  paths: JsonObject;
  webhooks?: JsonObject;
  /** The ids of a group's operations, where the order of the paths cannot give theirs. */
  orders: Map<string, string[]>;
}

const keyOf = ({ path, suffix = "" }: Route): string => path + suffix;

export function writePaths(context: Context): Paths {
  const { hir } = context;
  const ids = new UniqueNames(
    allOperations(hir).map(({ id }) => id),
    "_",
  );
  const listings = hir.groups.flatMap(({ name: group, operations }) =>
    operations.flatMap((operation) =>
      operation.routes.map((route, index) => ({
        operation,
        group,
        route,
        id: index === 0 ? operation.id : ids.claim(operation.id),
      })),
    ),
  );
  const hooks = hir.webhooks.map((operation) => ({
    operation,
    group: "",
    route: operation.routes[0],
    id: operation.id,
  }));
  const triggered = groupBy(hooks, ({ operation }) => operation.trigger?.operation);
  const written: Listing[] = [];

  const write = (listing: Listing): JsonObject => {
    written.push(listing);
    const callbacks = itemsBy(triggered.get(listing.id), "name", (same) => itemsBy(same, "url", pathItem) ?? {});
    return writeOperation(listing, callbacks, context);
  };
  /** Of operations that match the same requests, the first is the standard one; OpenAPI has no place for the others. */
  const pathItem = (all: readonly Listing[]): JsonObject => {
    const firsts = [...groupBy(all, ({ operation }) => operation.method).values()].map(([first]) => first);
    const entries = (isField: boolean): [string, JsonObject][] =>
      firsts
        .filter(({ operation }) => hasField(operation.method) === isField)
        .map((listing) => [
          isField ? listing.operation.method.toLowerCase() : listing.operation.method,
          write(listing),
        ]);
    const alternate = (listing: Listing): JsonObject => {
      const { operation, route } = listing;
      return jsonObject({
        method: operation.method,
        path: keyOf(route),
        shared: route.shared,
        operation: write(listing),
      });
    };
    return jsonObject({
      ...Object.fromEntries(entries(true)),
      additionalOperations: nonEmpty(Object.fromEntries(entries(false))),
      [X.alternates]: nonEmpty(all.filter((listing) => !firsts.includes(listing)).map(alternate)),
    });
  };

  const byKey = placeListings(listings);
  const extras = new Map(Object.entries(hir.pathItems ?? {}));
  const keys = new Set([...orderKeys(listings, byKey), ...[...extras.keys()].sort()]);
  const paths = [...keys].map((key): [string, Json] => {
    const [own = {}, all] = [extras.get(key), byKey.get(key)];
    return [key, all ? { ...(isObject(own) && own), ...pathItem(all) } : own];
  });
  const webhooks = itemsBy(triggered.get(undefined), "name", pathItem);
  return { paths: Object.fromEntries(paths), webhooks, orders: misordered(written, context) };
}

function itemsBy(
  listings: readonly Listing[] = [],
  part: "name" | "url",
  write: (same: Listing[]) => JsonObject,
): JsonObject | undefined {
  const groups = groupBy(listings, ({ operation }) => operation.trigger?.[part] ?? "");
  return nonEmpty(Object.fromEntries([...groups].map(([key, same]) => [key, write(same)])));
}

/** The listings under each key of `paths`. One that clashes with an earlier one stands under that one's key. */
function placeListings(listings: readonly Listing[]): Map<string, Listing[]> {
  const first = new Map<string, string>();
  return groupBy(listings, ({ operation, route }) => {
    const shape = routeShape(operation.method, route);
    if (!first.has(shape)) first.set(shape, keyOf(route));
    return route.shared ? keyOf(route) : (first.get(shape) as string);
  });
}

/** Orders the paths so that, as far as possible, each group's operations come in their own order. */
function orderKeys(listings: readonly Listing[], byKey: ReadonlyMap<string, Listing[]>): string[] {
  const keyOfListing = new Map([...byKey].flatMap(([key, all]) => all.map((listing) => [listing, key] as const)));
  const previous = new Map(listings.map((listing, index) => [listing, listings[index - 1]]));
  const earlierThan = (key: string): string[] =>
    (byKey.get(key) ?? []).flatMap((listing) => {
      const other = previous.get(listing);
      return (other?.group === listing.group && keyOfListing.get(other)) || [];
    });
  const [seen, ordered] = [new Set<string>(), new Set<string>()];
  const pending = [...byKey.keys()].reverse();
  for (let key = pending.at(-1); key !== undefined; key = pending.at(-1)) {
    seen.add(key);
    const earlier = earlierThan(key).find((other) => !seen.has(other));
    if (earlier === undefined) ordered.add(pending.pop() as string);
    else pending.push(earlier);
  }
  return [...ordered];
}

function misordered(written: readonly Listing[], { hir }: Context): Map<string, string[]> {
  const actual = groupBy(
    written.filter(({ id, operation }) => id === operation.id && !operation.trigger),
    ({ group }) => group,
  );
  return new Map(
    hir.groups
      .filter(({ name, operations }) =>
        actual.get(name)?.some(({ operation }, index) => operation !== operations[index]),
      )
      .map(({ name, operations }) => [name, operations.map(({ id }) => id)]),
  );
}
