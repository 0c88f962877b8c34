import { nonEmpty } from "../../hir/json.js";
import type { Json, JsonObject, Route, Trigger } from "../../hir/model.js";
import { isToken } from "../../hir/operations.js";
import { splitSuffix, triggerRoute } from "../../hir/routes.js";
import type { Node } from "../../source/node.js";
import { PATH_ITEM_METHODS, X } from "../../vocabulary/openapi.js";
import { type Context, readExtras, readFields, readItems, readObject } from "./context.js";
import { MORE_PATHS, reportExtension } from "./extensions.js";
import type { Site } from "./operation.js";

const PATH_ITEM_FIELDS = {
  read: [...PATH_ITEM_METHODS, "additionalOperations", "parameters", "$ref", X.alternates],
  kept: ["summary", "description", "servers"],
};

export interface PathSite extends Site {
  /** The operation has the route of another on purpose, and is not meant to be served beside it. */
  alternate?: boolean;
}

interface TriggerSite extends Site {
  trigger: Trigger;
}

/** The operations of a path item, and what it says about the path as a whole. */
function readPathItem(use: Node, route: Route, context: Context): { sites: PathSite[]; extras?: JsonObject } {
  const target = context.references.follow(use)?.node;
  if (!target || !readObject(target, context)) return { sites: [] };
  const items = target === use ? [use] : [target, use];
  const inherited = items.map((item) => item.get("parameters")).findLast(({ exists }) => exists);
  const sites = new Map<string, PathSite>();
  for (const item of items) {
    for (const node of [...item.fields(), ...readFields(item.get("additionalOperations"), context)]) {
      const additional = node.parent !== item;
      if (!(additional ? isToken(node.key) : PATH_ITEM_METHODS.includes(node.key))) continue;
      const operation = context.references.follow(node)?.node;
      const method = additional ? node.key : node.key.toUpperCase();
      if (operation && readObject(operation, context)) sites.set(method, { node: operation, method, route, inherited });
    }
  }
  const alternates = readItems(target.get(X.alternates), context).flatMap((entry): PathSite[] => {
    const [method, path] = [entry.get("method").text, entry.get("path").text ?? route.path];
    const node = entry.get("operation");
    const alternate = entry.get("shared").value !== true;
    return method && readObject(node, context) ? [{ node, method, route: splitSuffix(path), alternate }] : [];
  });
  const extras = Object.assign({}, ...items.map((item) => readExtras(item, PATH_ITEM_FIELDS, context)));
  return { sites: [...sites.values(), ...alternates], extras: nonEmpty(extras) };
}

export function readPaths(context: Context): { sites: PathSite[]; pathItems?: JsonObject } {
  const { root, references, reporter } = context;
  const entries = ["paths", ...(context.hasMorePaths ? [MORE_PATHS] : [])]
    .map((key) => root.get(key))
    .flatMap((node) => readFields(references.follow(node)?.node ?? node, context));
  const sites: PathSite[] = [];
  const pathItems: [string, Json][] = [];
  for (const entry of entries) {
    if (entry.key.startsWith("x-")) {
      reportExtension(entry, reporter);
      pathItems.push([entry.key, entry.value ?? null]);
      continue;
    }
    const key = entry.key.startsWith("/") ? entry.key : `/${entry.key}`;
    if (key !== entry.key) {
      reporter.warning("path-without-slash", `the path is read as \`${key}\``, entry.name, {
        help: "start it with a slash",
      });
    }
    const route = splitSuffix(key);
    if (route.suffix !== undefined && entry.parent?.key !== MORE_PATHS) {
      const message = `a path cannot have \`${route.suffix[0]}\` in it; the route is \`${route.path}\`${route.suffix[0] === "?" ? ", and the client sends the query" : ""}`;
      reporter.warning("path-suffix", message, entry.name, { help: "declare the rest as a query or header parameter" });
    }
    const item = readPathItem(entry, route, context);
    sites.push(...item.sites);
    if (item.extras) pathItems.push([key, item.extras]);
  }
  return { sites, pathItems: nonEmpty(Object.fromEntries(pathItems)) };
}

function triggered(entry: Node, trigger: Trigger, context: Context): TriggerSite[] {
  const { sites, extras } = readPathItem(entry, triggerRoute(trigger), context);
  if (extras)
    context.reporter.notCarried(`\`${Object.keys(extras).join("`, `")}\` beside the operations is left out`, entry);
  return sites.map((site) => ({ ...site, trigger }));
}

export function readWebhookSites(context: Context): TriggerSite[] {
  return readFields(context.root.get("webhooks"), context).flatMap((entry) =>
    triggered(entry, { name: entry.key }, context),
  );
}

export function readCallbackSites(parent: Node, operation: string, context: Context): TriggerSite[] {
  return readFields(parent.get("callbacks"), context).flatMap((use) => {
    const callback = context.references.follow(use)?.node;
    return (callback ? readFields(callback, context) : []).flatMap((entry) => {
      if (!entry.key.startsWith("x-")) return triggered(entry, { name: use.key, operation, url: entry.key }, context);
      context.reporter.notCarried(`the callback's \`${entry.key}\` is left out`, entry.name);
      return [];
    });
  });
}
