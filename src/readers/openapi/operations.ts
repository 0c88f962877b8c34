import { isDeepStrictEqual } from "node:util";
import { groupBy, omit } from "../../hir/json.js";
import type { JsonObject, Operation, Requirement } from "../../hir/model.js";
import { camelCase, UniqueNames } from "../../hir/names.js";
import { routeShape } from "../../hir/routes.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { segmentsOf } from "../../vocabulary/segments.js";
import { type Context, readText } from "./context.js";
import { MORE_PATHS } from "./extensions.js";
import { groupOf, readCors, readOperation, type Site } from "./operation.js";
import { type PathSite, readCallbackSites, readPaths, readWebhookSites } from "./sites.js";

export interface Placed {
  operation: Operation;
  group: string;
}

interface Read extends Placed {
  site: PathSite;
}

/** Gives each operation an id of its own. Ids that the document states are never given to another operation. */
class Ids {
  readonly #context: Context;
  readonly #names: UniqueNames;
  readonly #first = new Map<string, Node>();

  constructor(sites: readonly Site[], context: Context) {
    this.#context = context;
    this.#names = new UniqueNames(
      sites.flatMap(({ node }) => node.get("operationId").text ?? []),
      "_",
    );
  }

  of(site: Site, fallback?: string): string {
    const { reporter, inferIds } = this.#context;
    const node = site.node.get("operationId");
    const stated = readText(node, this.#context);
    if (!stated) {
      const inferred = this.#names.claim(fallback ?? inferId(site));
      if (fallback === undefined && !inferIds) {
        const help = `add \`operationId: ${inferred}\`, or pass --infer-ids to derive names from method and path`;
        reporter.error("missing-operation-id", `${site.method} ${site.route.path} has no operationId`, site.node, {
          help,
        });
      }
      this.#first.set(inferred, site.node);
      return inferred;
    }
    const first = this.#first.get(stated);
    const id = first || !this.#names.has(stated) ? this.#names.claim(stated) : stated;
    this.#first.set(id, node);
    if (first) {
      const details = {
        help: "give each operation an id of its own",
        related: { message: "first used here", at: first },
      };
      reporter.warning(
        "duplicate-operation-id",
        `\`${stated}\` is used twice; this operation becomes \`${id}\``,
        node,
        details,
      );
    }
    return id;
  }
}

function inferId({ method, route }: Site): string {
  return camelCase(`${method.toLowerCase()} ${route.path.replace(/\{([^{}]+)\}/g, " by $1 ")} ${route.suffix ?? ""}`);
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
