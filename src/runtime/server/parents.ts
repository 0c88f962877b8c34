import type { Layer, Router } from "@koa/router";
import { mountsOf } from "./mounts.js";
import type { Route, RouteTree } from "./route-tree.js";

// A parent router has copies of our layers, and would try each of them on every request.

const ROUTE = Symbol("route");

type Placed = Layer & { [ROUTE]?: { tree: RouteTree; route: Route } };

/** Layers that stand together in a parent, and come from one tree under one prefix. */
interface Block {
  tree: RouteTree;
  /** How many slashes the prefix has. */
  depth: number;
  layers: Layer[];
  positions: Map<Route, number[]>;
  /** The pattern of the first layer, which changes when the parent gets another prefix. */
  pattern: Layer["path"];
}

/** By their first layer. */
const blocks = new WeakMap<Layer, Block | undefined>();

/** The root is left out, as a prefix takes the place of its slash. */
export function placeLayer(layer: Placed, tree: RouteTree, route: Route): void {
  if (route.path !== "/") layer[ROUTE] = { tree, route };
}

/** Spares a plain router those of our layers that cannot match a path. Its own `match` still judges all the others. */
export function speedUp(router: Router): void {
  if (Object.hasOwn(router, "match") || Object.getPrototypeOf(Object.getPrototypeOf(router)) !== Object.prototype)
    return;
  const { match } = router;
  Reflect.set(router, "match", function (this: Router, path: string, method: string) {
    const { stack } = this;
    this.stack = candidates(stack, path);
    try {
      return match.call(this, path, method);
    } finally {
      this.stack = stack;
    }
  });
}

function candidates(stack: readonly Placed[], path: string): Layer[] {
  const found: Layer[] = [];
  for (let index = 0; index < stack.length; ) {
    const block = blockAt(stack, index);
    if (block) for (const position of positionsIn(block, path)) found.push(stack[index + position] as Layer);
    else found.push(stack[index] as Layer);
    index += block?.layers.length ?? 1;
  }
  return found;
}

function positionsIn({ tree, depth, positions }: Block, path: string): number[] {
  let start = path.indexOf("/");
  for (let count = 0; count < depth && start >= 0; count++) start = path.indexOf("/", start + 1);
  const found: number[] = [];
  if (start < 0) return found;
  tree.search(path.slice(start), (routes) => {
    for (const twins of routes.values()) for (const route of twins) found.push(...(positions.get(route) ?? []));
  });
  return found.length > 1 ? found.sort((a, b) => a - b) : found;
}

function blockAt(stack: readonly Placed[], start: number): Block | undefined {
  const first = stack[start];
  if (!first?.[ROUTE]) return undefined;
  const known = blocks.get(first);
  if (known ? isCurrent(known, stack, start) : blocks.has(first)) return known;
  const block = findBlock(stack.slice(start), first[ROUTE].tree);
  blocks.set(first, block);
  return block;
}

/** The parent's `stack` is public, and may change at any time. Comparing costs a hundredth of matching. */
function isCurrent({ layers, pattern }: Block, stack: readonly Layer[], start: number): boolean {
  for (let index = 0; index < layers.length; index++) if (stack[start + index] !== layers[index]) return false;
  return layers[0]?.path === pattern;
}

/** The block that `layers` start with. There is none under a prefix whose count of segments can vary. */
function findBlock(layers: readonly Placed[], tree: RouteTree): Block | undefined {
  const prefixOf = (layer: Layer): string | undefined => mountsOf([layer])[0]?.prefix;
  const first = layers[0] as Layer;
  const prefix = prefixOf(first);
  if (prefix === undefined || /[{*"]/.test(prefix)) return undefined;
  const block: Block = {
    tree,
    depth: prefix.split("/").length - 1,
    layers: [],
    positions: new Map(),
    pattern: first.path,
  };
  for (const layer of layers) {
    const place = layer[ROUTE];
    if (place?.tree !== tree || prefixOf(layer) !== prefix) break;
    block.positions.set(place.route, [...(block.positions.get(place.route) ?? []), block.layers.push(layer) - 1]);
  }
  return block;
}
