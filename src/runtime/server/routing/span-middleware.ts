import { type Layer, Router } from "@koa/router";
import { decodeOrKeep } from "../../core/fields/pairs.js";
import type { Dispatcher } from "./dispatcher.js";
import { registerPattern } from "./layer-matching.js";
import { compilePrefix, ownPathOf, valuesOf } from "./layer-paths.js";
import type { Route } from "./route-tree.js";

/** `/v1/shelves/7` and `/v1/shelves%2F7` are one request, and a guard's path fits only one of them. */
export class SpanGuards {
  readonly #dispatcher: Dispatcher;
  /** The variables that span segments, by operation. */
  readonly #spanning: ReadonlyMap<string, readonly string[]>;
  /** The layers of those operations, with no prefix. */
  readonly #layers = new Map<Route, Layer | undefined>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    this.#spanning = new Map(dispatcher.tree.routes.flatMap(({ name, span }) => (span ? [[name, span.names]] : [])));
  }

  /** Has the layer of a `use` match either spelling, and capture the same from both. Its path starts with `prefix`. */
  cover(layer: Layer, prefix = ""): void {
    const ownLength = String(layer.path).length - prefix.length;
    const hasPath = typeof layer.path === "string" && !layer.opts.pathAsRegExp && ownLength > 1;
    if (this.#spanning.size === 0 || layer.methods.length > 0 || !hasPath) return;
    // A parent router has a copy of the layer, with a longer prefix.
    const prefixes = new Map<string, RegExp>();
    const spellingFor = (copy: Layer, path: string): string => {
      const pattern = String(copy.path).slice(0, -ownLength);
      if (!prefixes.has(pattern)) prefixes.set(pattern, compilePrefix(pattern, copy.opts.sensitive));
      const start = prefixes.get(pattern)?.exec(path)?.[0];
      const spellings = start === undefined ? [] : this.#spellingsOf(path.slice(start.length));
      return spellings.map((own) => start + own).find((whole) => copy.regexp.test(whole)) ?? path;
    };
    const { match, captures } = layer;
    layer.match = function (path) {
      return match.call(this, spellingFor(this, path));
    };
    layer.captures = function (path) {
      return captures.call(this, spellingFor(this, path));
    };
  }

  /** With escaped slashes and then with plain ones, if a path has a variable that spans segments. */
  #spellingsOf(path: string): string[] {
    const spellings: string[] = [];
    const visit = (routes: ReadonlyMap<string, Route[]>): undefined => {
      for (const route of [...routes.values()].flat()) {
        const names = this.#spanning.get(route.name);
        const layer = names && this.#layerOf(route);
        if (!layer?.match(path)) continue;
        const values = valuesOf(route, layer.captures(path));
        for (const slash of ["%2F", "/"]) {
          const spell = (value: string, index: number): string =>
            names?.includes(route.variables[index] ?? "")
              ? decodeOrKeep(value).split("/").map(encodeURIComponent).join(slash)
              : value;
          spellings.push(ownPathOf(route, values.map(spell)));
        }
      }
    };
    this.#dispatcher.tree.search(path, visit, this.#dispatcher.tolerance);
    return spellings;
  }

  #layerOf(route: Route): Layer | undefined {
    const options = { method: route.method, step: () => {}, tolerance: this.#dispatcher.tolerance };
    if (!this.#layers.has(route))
      this.#layers.set(route, registerPattern(new Router(), route, this.#dispatcher, options));
    return this.#layers.get(route);
  }
}
