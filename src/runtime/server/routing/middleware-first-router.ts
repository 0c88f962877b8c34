import { type Layer, Router } from "@koa/router";
import { keepBehaviourInCopies } from "./layer-copies.js";
import { coverPrefix } from "./layer-matching.js";
import { spellAsSent } from "./layer-paths.js";

/** A router whose own routes never call `next`, so that middleware which users add has to run before them. */
export class GuardedRouter extends Router {
  /** Its own layers stand together in `stack`: what `use` adds is before them, and other routes are after. */
  #first: Layer | undefined;

  /** Takes the routes so far for its own. */
  seal(): this {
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
    Reflect.apply(super.use, this, [typeof first === "string" ? spellAsSent(first) : first, ...middleware]);
    const start = this.ownStart();
    const added = this.stack.splice(start + fromOwn);
    for (const layer of added) this.cover(layer);
    this.stack.splice(start, 0, ...added);
    return this;
  }

  /** Makes a layer that `use` has added match all that it is meant to. */
  protected cover(layer: Layer): void {
    keepBehaviourInCopies(layer);
    coverPrefix(layer);
  }

  protected ownStart(): number {
    return this.#first ? Math.max(0, this.stack.indexOf(this.#first)) : this.stack.length;
  }
}
