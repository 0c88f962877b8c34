import { isDeepStrictEqual } from "node:util";
import { groupBy, omit } from "../../hir/json.js";
import type { JsonObject, Operation, Requirement } from "../../hir/model.js";
import { camelCase } from "../../hir/names.js";
import { routeShape } from "../../hir/routes.js";
import { X } from "../../vocabulary/openapi.js";
import { segmentsOf } from "../../vocabulary/segments.js";
import type { Context } from "./context.js";
import { MORE_PATHS } from "./extensions.js";
import { Ids } from "./ids.js";
import { groupOf, readCors, readOperation } from "./operation.js";
import { type PathSite, readCallbackSites, readPaths, readWebhookSites } from "./sites.js";

export interface Placed {
  operation: Operation;
  group: string;
}

interface Read extends Placed {
  site: PathSite;
}

export function readOperations(
  security: Requirement[],
  context: Context,
): { placed: Placed[]; webhooks: Operation[]; pathItems?: JsonObject } {
  const { sites, pathItems } = readPaths(context);
  const hooks = readWebhookSites(context);
  const ids = new Ids([...sites, ...hooks], context);
  const cors = readCors(context.root.get(X.cors), context);
  const all = sites.map((site) => ({
    site,
    group: groupOf(site),
    operation: readOperation(site, ids.of(site), { security, cors }, context),
  }));
  markSharedRoutes(
    all.filter(({ site }) => !site.alternate),
    context,
  );
  const placed = mergeRoutes(all);

  // The receiver of a callback is not bound by the API's own default security.
  const pending = [
    ...hooks,
    ...placed.flatMap(({ site, operation }) => readCallbackSites(site.node, operation.id, context)),
  ];
  const webhooks: Operation[] = [];
  for (const site of pending) {
    const { trigger, node } = site;
    const isCallback = trigger.operation !== undefined;
    const id = ids.of(site, camelCase(`${trigger.operation ?? ""} ${trigger.name}`) || "webhook");
    const operation = readOperation(site, id, { security: isCallback ? [] : security }, context);
    const tags = [groupOf(site), ...(operation.tags ?? [])].filter((tag) => tag !== "");
    webhooks.push(context.places.note({ ...operation, name: id, trigger, ...(tags.length > 0 && { tags }) }, node));
    if (!isCallback) pending.push(...readCallbackSites(node, id, context));
    else if (node.get("callbacks").exists) {
      const help = "declare it as a webhook";
      context.reporter.warning("nested-callback", "a callback of a callback is left out", node.get("callbacks"), {
        help,
      });
    }
  }
  return { placed, webhooks, pathItems };
}

function markSharedRoutes(all: readonly Read[], { reporter, declarations }: Context): void {
  // Variables that span segments in different forms match different requests.
  const formsOf = ({ parameters }: Operation): string =>
    parameters.flatMap((parameter) => segmentsOf(parameter, declarations.table) ?? []).join(" ");
  for (const [first, ...others] of groupBy(all, ({ operation }) =>
    routeShape(operation.method, operation.routes[0]),
  ).values()) {
    for (const { site, operation } of others) {
      first.operation.routes[0].shared = true;
      operation.routes[0].shared = true;
      const twin = [first, ...others].find((other) => formsOf(other.operation) === formsOf(operation));
      if (!twin || twin.site === site || site.node.path[0] === MORE_PATHS) continue;
      const message = `${site.method} ${site.route.path} matches the same requests as \`${twin.operation.id}\``;
      const outcome =
        "required parameters, a query in the path and the body's media type decide between them, then their order";
      const details = {
        help: "give them different paths",
        related: { message: "the other route", at: twin.site.node },
      };
      reporter.warning("same-route", `${message}; ${outcome}`, site.node, details);
    }
  }
}

/** An operation that repeats another under a further path becomes a route of that one. */
function mergeRoutes(all: readonly Read[]): Read[] {
  const primaryOf = ({ site }: Read): string | undefined => site.node.get(X.routeOf).text;
  const byId = new Map(all.filter((read) => primaryOf(read) === undefined).map((read) => [read.operation.id, read]));
  const essence = ({ operation, group }: Placed): object => ({ ...omit(operation, ["id", "name", "routes"]), group });
  const repeats = all
    .filter((read) => primaryOf(read) !== undefined)
    .sort((a, b) => a.operation.id.localeCompare(b.operation.id, "en", { numeric: true }));
  const merged = new Set<Placed>();
  for (const repeat of repeats) {
    const primary = byId.get(primaryOf(repeat) ?? "");
    if (!primary || !isDeepStrictEqual(essence(primary), essence(repeat))) continue;
    primary.operation.routes.push(repeat.operation.routes[0]);
    merged.add(repeat);
  }
  return all.filter((read) => !merged.has(read));
}
