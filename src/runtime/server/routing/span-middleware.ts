import { type Layer, Router } from "@koa/router";
import { decodeOrKeep } from "../../core/fields/pairs.js";
import type { Dispatcher } from "./dispatcher.js";
import { registerPattern } from "./layer-matching.js";
import { compilePrefix, ownPathOf, valuesOf } from "./layer-paths.js";
import type { Route } from "./route-tree.js";

/** Makes path middleware match both `/v1/shelves/7` and `/v1/shelves%2F7`, where both reach the same operation. */
export class SpanMiddleware {
  readonly #dispatcher: Dispatcher;
  /** The variables that span segments, by operation. */
  readonly #spanning: ReadonlyMap<string, readonly string[]>;
  /** The layers of those operations, with no prefix. */
  readonly #layers = new Map<Route, Layer | undefined>();

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
    this.#spanning = new Map(dispatcher.tree.routes.flatMap(({ name, span }) => (span ? [[name, span.names]] : [])));
  }

  /** Makes the layer of a `use` match both forms, and capture the same values from each. Its path starts with `prefix`. */
  adapt(layer: Layer, prefix = ""): void {
    const ownLength = String(layer.path).length - prefix.length;
    const hasPath = typeof layer.path === "string" && !layer.opts.pathAsRegExp && ownLength > 1;
    if (this.#spanning.size === 0 || layer.methods.length > 0 || !hasPath) return;
    // A parent router has a copy of the layer, with a longer prefix.
    const prefixes = new Map<string, RegExp>();
    const matchingForm = (copy: Layer, path: string): string => {
      const pattern = String(copy.path).slice(0, -ownLength);
      if (!prefixes.has(pattern)) prefixes.set(pattern, compilePrefix(pattern, copy.opts.sensitive));
      const start = prefixes.get(pattern)?.exec(path)?.[0];
      const forms = start === undefined ? [] : this.#formsOf(path.slice(start.length));
      return forms.map((own) => start + own).find((whole) => copy.regexp.test(whole)) ?? path;
    };
    const { match, captures } = layer;
    layer.match = function (path) {
      return match.call(this, matchingForm(this, path));
    };
    layer.captures = function (path) {
      return captures.call(this, matchingForm(this, path));
    };
  }

  /** The path with escaped slashes and with plain ones, if it has a variable that spans segments. */
  #formsOf(path: string): string[] {
    const forms: string[] = [];
    const visit = (routes: ReadonlyMap<string, Route[]>): undefined => {
      for (const route of [...routes.values()].flat()) {
        const names = this.#spanning.get(route.name);
        const layer = names && this.#layerOf(route);
        if (!layer?.match(path)) continue;
        const values = valuesOf(route, layer.captures(path));
        for (const slash of ["%2F", "/"]) {
          const encode = (value: string, index: number): string =>
            names?.includes(route.variables[index] ?? "")
              ? decodeOrKeep(value).split("/").map(encodeURIComponent).join(slash)
              : value;
          forms.push(ownPathOf(route, values.map(encode)));
        }
      }
    };
    this.#dispatcher.tree.search(path, visit, this.#dispatcher.tolerance);
    return forms;
  }

  #layerOf(route: Route): Layer | undefined {
    const options = { method: route.method, step: () => {}, tolerance: this.#dispatcher.tolerance };
    if (!this.#layers.has(route))
      this.#layers.set(route, registerPattern(new Router(), route, this.#dispatcher, options));
    return this.#layers.get(route);
  }
}
