import type { Layer, MatchResult, Router, RouterContext } from "@koa/router";
import type { Next } from "koa";

// `@koa/router` parses the Host header and composes a new middleware for every request, which together cost more than
// validating a small one. This module sets the same fields on the context, and a test compares the two.

type Params = RouterContext["params"];

/** The path that a router matches. */
export function routedPath({ opts }: Router, koa: RouterContext): string {
  return opts.routerPath || koa.newRouterPath || koa.path || koa.routerPath || "";
}

/** Whether any router has matched a route for the request's path and method. */
export function hasMatchedRoute({ matched = [], method }: RouterContext): boolean {
  return matched.some(({ methods }) => methods.includes(method));
}

/** Runs the layers that match a request, at least one of which is a route. */
export function runLayers(
  router: Router,
  found: MatchResult,
  path: string,
  koa: RouterContext,
  last: Next | undefined,
): Promise<unknown> {
  const layers = found.pathAndMethod;
  if (koa.matched) koa.matched.push(...found.path);
  else koa.matched = found.path;
  koa.router = router;
  koa.routeMatched = true;
  let name: string | undefined;
  for (const layer of layers) if (layer.methods.length > 0) name = layer.name;
  if (name) koa._matchedRouteName = name;

  const run = (index: number, position: number): Promise<unknown> => {
    try {
      const layer = layers[index];
      if (!layer) return Promise.resolve(last?.());
      if (position === 0) enter(layer, path, koa);
      const step = layer.stack[position];
      if (!step) return run(index + 1, 0);
      let calls = 0;
      return Promise.resolve(step(koa, () => (calls++ > 0 ? calledTwice() : run(index, position + 1))));
    } catch (error) {
      return Promise.reject(error);
    }
  };
  return run(0, 0);
}

/** Returns a `next` that first puts back what an earlier router has left on the context. */
export function restoringContext(koa: RouterContext, next: Next): Next {
  const { params, captures, router, routeMatched, routerPath, routerName, _matchedRoute, _matchedRouteName } = koa;
  return () => {
    Object.assign(koa, {
      params,
      captures,
      router,
      routeMatched,
      routerPath,
      routerName,
      _matchedRoute,
      _matchedRouteName,
    });
    koa.request.params = params;
    return next();
  };
}

export function calledTwice(): Promise<never> {
  return Promise.reject(new Error("next() called multiple times"));
}

function enter(layer: Layer, path: string, koa: RouterContext): void {
  koa.captures = layer.captures(path);
  koa.params = paramsOf(layer, path, koa.captures, koa.params);
  koa.request.params = koa.params;
  koa.routerPath = layer.path as string;
  koa.routerName = layer.name as string;
  koa._matchedRoute = layer.path;
  if (layer.name) koa._matchedRouteName = layer.name;
}

/** Like `layer.params`, but faster for the usual path that has nothing to decode. */
function paramsOf(layer: Layer, path: string, captures: string[], earlier: Params | undefined): Params {
  if (layer.methods.length === 0 || path.includes("%")) return layer.params(path, captures, earlier);
  const params: Params = { ...earlier };
  for (let index = 0; index < captures.length; index++) {
    const [name, text] = [layer.paramNames[index]?.name, captures[index]];
    if (name !== undefined && text) params[name] = text;
  }
  return params;
}
