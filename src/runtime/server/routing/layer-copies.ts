import type { Layer } from "@koa/router";

// A parent router copies a layer's own properties into an object of its own Layer class. That class may be from
// `koa-router` or an older `@koa/router`, which has another pattern syntax, and shares `opts` and `stack` among copies.

/** Makes the copies of a layer behave like the layer itself, whichever router makes them. */
export function keepBehaviourInCopies(layer: Layer): void {
  if (Object.hasOwn(layer, "url")) return;
  const prototype: Layer = Object.getPrototypeOf(layer);
  const { captures, params, setPrefix, param, url } = prototype;
  /** Rebuilds a copy as an instance of the original class, because its methods call one another. */
  const restored = (copy: Layer): Layer =>
    Object.assign(Object.create(prototype), copy, { opts: { ...copy.opts }, stack: [...copy.stack] });
  layer.captures = captures;
  layer.params = params;
  layer.setPrefix = function (prefix) {
    const moved = setPrefix.call(restored(this), prefix);
    // Middleware without a path captures nothing, so a `param` handler of the new prefix would get no value from it.
    if (moved.opts.ignoreCaptures && moved.paramNames.length > 0)
      Object.assign(moved.opts, { ignoreCaptures: false, ignoreWildcardParameter: "rest" });
    return Object.assign(this, moved);
  };
  layer.param = function (name, handler) {
    return Object.assign(this, param.call(restored(this), name, handler));
  };
  layer.url = function (...values) {
    return url.apply(restored(this), values);
  };
}
