import type { Located } from "./diagnostics.js";

/** A place that can point at one of its keywords. */
export interface Site extends Located {
  keyword?(name: string): Located | undefined;
}

/** Where the nodes of a HIR were written. Noting one only keeps a reference; all else waits for a question. */
export class Places {
  readonly #nodes: object[] = [];
  readonly #sites: Site[] = [];
  readonly #index = new Map<object, Site>();

  /** A later note replaces an earlier one. */
  note<T extends object>(node: T, site: Site): T {
    this.#nodes.push(node);
    this.#sites.push(site);
    return node;
  }

  /** The place of a node, or of its keyword where that has one. */
  of(node: object, keyword?: string): Located | undefined {
    const sites = this.#sites.splice(0);
    for (const [index, noted] of this.#nodes.splice(0).entries()) this.#index.set(noted, sites[index] as Site);
    const site = this.#index.get(node);
    return (keyword === undefined ? undefined : site?.keyword?.(keyword)) ?? site;
  }
}
