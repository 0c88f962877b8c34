import type { Layer, RouterContext } from "@koa/router";
import type { Contract } from "../core/descriptors.js";

// On each layer, because a parent router copies the layers and forgets whose they were.
const MARK = Symbol.for("xidl-trait.layerOwner");

/** A generated router, as far as `serve` and the docs page need it. Another installed copy of this code may have made it. */
export interface Owner {
  readonly contract: Contract;
  /** Sends the error of a request that no operation took. */
  refuse(koa: RouterContext): Promise<void>;
}

/** A generated router, and the pattern that stands before its routes. */
export interface Mount {
  owner: Owner;
  prefix: string;
}

type Marked = Layer & { [MARK]?: { owner: Owner; path: string } };

/** `path` is the layer's pattern before any prefix. */
export function markLayer(layer: Marked, owner: Owner, path: string): void {
  layer[MARK] = { owner, path };
}

/** The generated routers that some layers come from, in their order. */
export function mountsOf(layers: readonly Marked[] = []): Mount[] {
  const mounts: Mount[] = [];
  for (const { path: whole, [MARK]: mark } of layers) {
    if (!mark || typeof whole !== "string") continue;
    const prefix = whole.endsWith(mark.path) ? whole.slice(0, -mark.path.length) : whole;
    if (!mounts.some((known) => known.owner === mark.owner && known.prefix === prefix))
      mounts.push({ owner: mark.owner, prefix });
  }
  return mounts;
}

/** The layers of a middleware, if it is a router's `routes()`. */
export function layersOf(middleware: unknown): readonly Layer[] {
  return (middleware as { router?: { stack?: Layer[] } }).router?.stack ?? [];
}

const prefixes = new WeakMap<Contract, string>();

export function notePrefix(layer: Layer): void {
  for (const { owner, prefix } of mountsOf([layer])) prefixes.set(owner.contract, prefix);
}

/** The prefix that a route of the contract was last given, for where a middleware such as `koa-mount` hides the layers. */
export function notedPrefix(contract: Contract): string | undefined {
  return prefixes.get(contract);
}
