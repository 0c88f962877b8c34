import { type Layer, Router } from "@koa/router";
import { keepBehaviourInCopies } from "./layer-copies.js";
import { escapePrefix } from "./layer-matching.js";
import { encodePattern } from "./layer-paths.js";

/** A router that puts middleware from `use` before its own routes. They never call `next`, so it would not run after them. */
export class MiddlewareFirstRouter extends Router {
  /** The first of its own layers, which are adjacent in `stack`: what `use` adds is before them, and other routes are after. */
  #first: Layer | undefined;

  /** Marks the routes registered so far as its own. */
  endOwnRoutes(): this {
    this.#first = this.stack[0];
    return this;
  }

  override register(...values: Parameters<Router["register"]>): ReturnType<Router["register"]> {
    const count = this.stack.length;
    const result = super.register(...values);
    for (const layer of this.stack.slice(count)) keepBehaviourInCopies(layer);
    return result;
  }

  override use(...[first, ...middleware]: unknown[]): this {
    // Counted from its own layers, because the base class calls this method again for each of a list of paths.
    const fromOwn = this.stack.length - this.ownStart();
    Reflect.apply(super.use, this, [typeof first === "string" ? encodePattern(first) : first, ...middleware]);
    const start = this.ownStart();
    const added = this.stack.splice(start + fromOwn);
    for (const layer of added) this.adapt(layer);
    this.stack.splice(start, 0, ...added);
    return this;
  }

  /** Makes a layer that `use` has added match every path that it should, in a parent router too. */
  protected adapt(layer: Layer): void {
    keepBehaviourInCopies(layer);
    escapePrefix(layer);
  }

  protected ownStart(): number {
    return this.#first ? Math.max(0, this.stack.indexOf(this.#first)) : this.stack.length;
  }
}
