import type { Layer, Router, RouterContext } from "@koa/router";
import type { Contract } from "../../core/descriptors.js";
import type { Limits } from "../../core/limits.js";
import { compilePrefix } from "./layer-paths.js";
import type { OperationInfo } from "./operation-info.js";

// Stored on each layer, because a parent router copies the layers and keeps no reference to their router.
const INFO = Symbol.for("xidl-trait.layerOwner");

/** A generated router, as far as `serve` and the docs page need it. Another installed copy of this code may have made it. */
export interface Owner {
  readonly contract: Contract;
  /** Sends the error of a request that matched no operation. */
  refuse(koa: RouterContext): Promise<void>;
  /** Answers an error that no middleware has caught. Only a router with `errors: "throw"` has it. */
  readonly answerUncaught?: ((thrown: unknown, koa: RouterContext) => Promise<void> | void) | undefined;
}

/** Koa's context, with the types of any version of Koa or of its routers. */
export interface AnyContext {
  readonly req: object;
  readonly request: object;
}

/** What a layer says about its operation. */
export interface LayerInfo {
  owner: Owner;
  /** The layer's pattern before any prefix. */
  path: string;
  limits: Limits;
  describe(): OperationInfo;
  /** Whether a request that has matched `layer`, and has not reached it yet, is for this operation. */
  awaits(koa: RouterContext, layer: Layer): boolean;
}

/** A generated router, and the prefix of its routes. */
interface Mount {
  owner: Owner;
  prefix: string;
}

type OwnLayer = Layer & { [INFO]?: LayerInfo };

export function setLayerInfo(layer: OwnLayer, info: LayerInfo): void {
  layer[INFO] = info;
}

/** Returns nothing for a layer from an earlier release, whose info has no functions. */
export function layerInfoOf(layer: OwnLayer | undefined): LayerInfo | undefined {
  const info = layer?.[INFO];
  return info && "awaits" in info ? info : undefined;
}

/** The generated routers that some layers come from, in their order. */
function mountsOf(layers: readonly OwnLayer[] = []): Mount[] {
  const mounts: Mount[] = [];
  for (const { path: whole, [INFO]: info } of layers) {
    if (!info || typeof whole !== "string") continue;
    const prefix = whole.endsWith(info.path) ? whole.slice(0, -info.path.length) : whole;
    if (!mounts.some((known) => known.owner === info.owner && known.prefix === prefix))
      mounts.push({ owner: info.owner, prefix });
  }
  return mounts;
}

/** The layers of a middleware, if it is a router's `routes()`. */
function layersOf(middleware: unknown): readonly Layer[] {
  return (middleware as { router?: { stack?: Layer[] } }).router?.stack ?? [];
}

/**
 * Returns a function that picks the generated router for a request: the one that has its path, else the one with the
 * longest matching prefix, else the first. `routes` has each router's `routes()`.
 */
export function ownerFinder(routes: readonly unknown[]): (koa: RouterContext) => Owner | undefined {
  const mounts = mountsOf(routes.flatMap(layersOf));
  const byPrefix = [...mounts]
    .sort((a, b) => b.prefix.length - a.prefix.length)
    .map(({ owner, prefix }) => ({ owner, regexp: compilePrefix(prefix) }));
  return ({ matched, path }) =>
    (mountsOf(matched)[0] ?? byPrefix.find(({ regexp }) => regexp.test(path)) ?? mounts[0])?.owner;
}

/** The prefixes under which a contract is served, by the router that has this request or by any router of the app. */
export function prefixesOf(contract: Contract, koa: RouterContext, scope: "router" | "app"): string[] {
  const mounts = mountsOf(scope === "router" ? koa.router.stack : koa.app.middleware.flatMap(layersOf));
  return [...new Set(mounts.filter(({ owner }) => owner.contract === contract).map(({ prefix }) => prefix))];
}

/** The patterns of a router's routes. */
export function patternsOf({ stack }: Router): string[] {
  return stack.map(({ path }) => String(path));
}

/** Whether a router has a route for a path, with any method. */
export function hasPath(router: Pick<Router, "match">, path: string): boolean {
  return router.match(path, "GET").path.length > 0;
}

const prefixes = new WeakMap<Contract, string>();

export function recordPrefix(layer: Layer): void {
  for (const { owner, prefix } of mountsOf([layer])) prefixes.set(owner.contract, prefix);
}

/** The prefix that a route of the contract was last given, for where a middleware such as `koa-mount` hides the layers. */
export function lastPrefixOf(contract: Contract): string | undefined {
  return prefixes.get(contract);
}
