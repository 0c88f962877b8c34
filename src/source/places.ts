import { isDeepStrictEqual } from "node:util";
import type { Located } from "./diagnostics.js";

/** Where a node was written, where its keywords were, or both. A keyword goes by its name in JSON Schema. */
export interface Site extends Partial<Located> {
  keyword?(name: string): Site | undefined;
  /** What is written there. The items of a list are its keywords, by index. */
  readonly value?: unknown;
}

/** Where the nodes of a HIR were written. A note only keeps two references; all work waits for a question. */
export class Places {
  readonly #nodes: object[] = [];
  readonly #sites: Site[] = [];
  /** For each node, the latest note first. */
  readonly #index = new Map<object, Site[]>();
  #root: object | undefined;

  note<T extends object>(node: T, site: Site): T {
    this.#nodes.push(node);
    this.#sites.push(site);
    return node;
  }

  /** Gives a changed copy the place and the keywords of its original. */
  copied<T extends object>(copy: T, original: object): T {
    return copy === original ? copy : this.note(copy, new Copy(original));
  }

  /** Notes the finished HIR. Whatever in it has no note of its own is where its parent is. */
  finish<T extends object>(root: T, site: Site): T {
    this.#root = root;
    return this.note(root, site);
  }

  /** The place of a node, or of its keyword where that has one. */
  of(node: object, keyword?: string): Located | undefined {
    this.#indexNotes();
    const root = this.#root;
    if (root && !this.#sitesOf(node).some(isLocated)) {
      this.#root = undefined;
      this.#handDown(root);
    }
    const own = this.#sitesOf(node);
    return [...(keyword === undefined ? [] : own.map((site) => site.keyword?.(keyword))), ...own].find(isLocated);
  }

  /** The place at the end of a chain of keywords, or of an item of the list there. Nothing else stands in for it. */
  exactly(node: object, keywords: readonly string[], item?: unknown): Located | undefined {
    this.#indexNotes();
    const follow = (start: Site): Site | undefined => {
      const site = keywords.reduce<Site | undefined>((outer, name) => outer?.keyword?.(name), start);
      if (item === undefined) return site;
      const items = Array.isArray(site?.value) ? site.value : [];
      return site?.keyword?.(String(items.findIndex((other) => isDeepStrictEqual(other, item))));
    };
    return this.#sitesOf(node).map(follow).find(isLocated);
  }

  #indexNotes(): void {
    const sites = this.#sites.splice(0);
    for (const [index, noted] of this.#nodes.splice(0).entries()) this.#add(noted, sites[index] as Site);
  }

  #add(node: object, site: Site): void {
    const earlier = this.#index.get(node) ?? [];
    this.#index.set(node, [...(site instanceof Copy ? this.#sitesOf(site.original) : [site]), ...earlier]);
  }

  #sitesOf(node: object): Site[] {
    return this.#index.get(node) ?? [];
  }

  #handDown(parent: object): void {
    for (const [key, child] of Object.entries(parent)) {
      if (typeof child !== "object" || child === null) continue;
      const site = this.#sitesOf(child).some(isLocated) ? undefined : this.of(parent, key);
      if (site) this.#index.set(child, [...this.#sitesOf(child), site]);
      this.#handDown(child);
    }
  }
}

class Copy implements Site {
  readonly original: object;
  declare readonly keyword?: undefined;

  constructor(original: object) {
    this.original = original;
  }
}

function isLocated(site: Site | undefined): site is Site & Located {
  return site?.locate !== undefined;
}
