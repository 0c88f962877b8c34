import { dirname } from "node:path";
import { hasDataExtension, hasIdlExtension } from "../source/paths.js";
import { type Analysis, analyse, type Buffers } from "./analysis.js";
import { Configs } from "./configs.js";
import { Includes } from "./roots.js";
import { stampOf } from "./stamps.js";

/** A lock file, too, may have a key `openapi`, but not with such a version beside `info` or `paths`. */
const OPENAPI_SIGNS = [
  /^["']?(openapi|swagger)["']?\s*:\s*["']?\d|"(openapi|swagger)"\s*:\s*"?[23]\.\d/m,
  /^["']?(openapi|swagger)\b|"(info|paths)"\s*:\s*\{/m,
];

interface Cached {
  options: string;
  buffers: Buffers;
  /** With the state of each of its files that no buffer stood in for. */
  result: Promise<{ analysis: Analysis; stamps: Map<string, string> }>;
}

/** The editor's buffers and folders, and the contracts in them. A contract is read again only once a file of it has changed. */
export class Workspace {
  readonly buffers = new Map<string, string>();
  folders: string[] = [];
  readonly #includes = new Includes();
  readonly #configs = new Configs();
  readonly #cache = new Map<string, Cached>();

  /** Files on the disk may have come or gone. */
  rescan(): void {
    this.#includes.forget();
  }

  /** The contracts that a file is, or is a part of. YAML and JSON that is neither has none. */
  async contractsOf(path: string): Promise<Analysis[]> {
    const isData = hasDataExtension(path);
    if (isData && this.#isOpenApi(path)) return [await this.#read(path)];
    const folders =
      this.folders.length > 0
        ? this.folders
        : [...new Set([...this.buffers.keys()].filter((file) => hasIdlExtension(file)).map(dirname))];
    const roots = isData
      ? [
          ...[...this.buffers.keys()].filter((file) => hasDataExtension(file) && this.#isOpenApi(file)),
          ...this.#configs.specsNear(path).filter((file) => hasDataExtension(file)),
        ]
      : this.#includes.rootsOf(path, folders, this.buffers);
    const all = await Promise.all([...new Set(roots)].map((root) => this.#read(root)));
    const own = all.filter(({ files }) => files.includes(path));
    return own.length > 0 || isData ? own : [await this.#read(path)];
  }

  /** The same after a new look at the disk, for an answer that must miss nothing. */
  allWith(path: string): Promise<Analysis[]> {
    this.rescan();
    return this.contractsOf(path);
  }

  /** Reads a contract as it would be with other texts. */
  tryOut(root: string, edited: Buffers): Promise<Analysis> {
    return analyse(root, this.#configs.optionsFor(root), new Map([...this.buffers, ...edited]));
  }

  /** Lets go of the contracts that are not among these. */
  keepOnly(roots: ReadonlySet<string>): void {
    for (const root of this.#cache.keys())
      if (!roots.has(root) && !this.#configs.specsNear(root).includes(root)) this.#cache.delete(root);
  }

  #isOpenApi(path: string): boolean {
    return OPENAPI_SIGNS.every((sign) => sign.test(this.buffers.get(path) ?? ""));
  }

  async #read(root: string): Promise<Analysis> {
    const options = this.#configs.optionsFor(root);
    const cached = this.#cache.get(root);
    const { analysis, stamps } = (await cached?.result.catch(() => undefined)) ?? {};
    const isSame = (path: string): boolean =>
      cached?.buffers.get(path) === this.buffers.get(path) &&
      (this.buffers.has(path) || stamps?.get(path) === stampOf(path));
    if (analysis?.files.every(isSame) && cached?.options === JSON.stringify(options)) return analysis;
    if (this.#cache.get(root) !== cached && this.#cache.has(root)) return this.#read(root);

    const buffers = new Map(this.buffers);
    const result = analyse(root, options, buffers).then((fresh) => ({
      analysis: fresh,
      stamps: new Map(fresh.files.map((path) => [path, stampOf(path)])),
    }));
    this.#cache.set(root, { options: JSON.stringify(options), buffers, result });
    return (await result).analysis;
  }
}
