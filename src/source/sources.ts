import { readFileSync, statSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decodeSource } from "./decode.js";
import { type Located, type Reporter, wholeFile } from "./diagnostics.js";
import { messageOf } from "./format-diagnostics.js";
import { SOURCE_LIMITS } from "./limits.js";
import type { SourceFile } from "./source-file.js";

export function isUrl(input: string): boolean {
  return /^https?:\/\//i.test(input);
}

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
};
const TOO_LARGE = `it is larger than the limit of ${SOURCE_LIMITS.fileBytes / 2 ** 20} MiB`;

/** Stands in for the disk, as an editor's buffers or a revision in git do. */
export interface FileStore {
  /** The contents at an absolute path, or why there are none. With no answer, the disk is read. */
  read(path: string): Buffer | Error | undefined;
  /** What messages call the file at an absolute path. */
  nameOf?(path: string): string;
  /** URLs are left unread. */
  isOffline?: boolean;
}

/**
 * The files of one contract. Reading is synchronous: a URL that has not been fetched is noted,
 * and the caller reads the contract again after `fetchWanted`.
 */
export class Sources {
  /** The spec as the user named it. */
  readonly given: URL;
  /** Every local file that was asked for, whether or not it exists. */
  readonly paths = new Set<string>();
  readonly #input: string;
  readonly #store: FileStore | undefined;
  /** Where each URL that redirects has led. */
  readonly #moved = new Map<string, URL>();
  readonly #contents = new Map<string, Buffer | Error>();
  readonly #wanted = new Set<string>();

  /** `text` stands in for the contents of `input`. */
  constructor(input: string, text?: string, store?: FileStore) {
    this.#input = input;
    this.#store = store;
    this.given = isUrl(input) && URL.canParse(input) ? new URL(input) : pathToFileURL(input);
    this.given.hash = "";
    if (text !== undefined) this.#contents.set(this.given.href, Buffer.from(text));
  }

  get root(): URL {
    return this.locate(this.given);
  }

  /** Where a document has turned out to be. What it refers to is beside that place, not beside the one that was asked for. */
  locate(url: URL): URL {
    return this.#moved.get(url.href) ?? url;
  }

  /** Reads a file at a URL that `locate` has given. A failure is reported at `from`, the reference that names it. */
  read(url: URL, reporter: Reporter, from?: Located): SourceFile | undefined {
    const name = this.#nameOf(url);
    const bytes = this.#contents.get(url.href) ?? (url.protocol === "file:" ? this.#readLocal(url) : undefined);
    if (bytes instanceof Buffer) return decodeSource(name, bytes, reporter);
    if (bytes instanceof Error) {
      const help = url.protocol === "file:" ? "check the path and the file's permissions" : "check the URL";
      reporter.error("unreadable-file", `cannot read ${name}: ${bytes.message}`, from ?? wholeFile(name), { help });
    } else if (!this.#store?.isOffline) this.#wanted.add(url.href);
    return undefined;
  }

  /** Fetches the URLs that reading asked for, and says whether there were any. */
  async fetchWanted(): Promise<boolean> {
    const urls = [...this.#wanted];
    this.#wanted.clear();
    for (const url of urls) {
      try {
        if (this.#contents.size >= SOURCE_LIMITS.files)
          throw new Error(`the contract has more than ${SOURCE_LIMITS.files} files`);
        const { location, bytes } = await download(new URL(url));
        if (location.href !== url) this.#moved.set(url, location);
        this.#contents.set(location.href, bytes);
      } catch (error) {
        this.#contents.set(url, new Error(messageOf((error as Error).cause ?? error)));
      }
    }
    return urls.length > 0;
  }

  #nameOf(url: URL): string {
    const isLocal = url.protocol === "file:" && url.host === "";
    if (isLocal && this.#store?.nameOf) return this.#store.nameOf(fileURLToPath(url));
    if (url.href === this.root.href) return this.#input;
    if (!isLocal) return url.href;
    const path = fileURLToPath(url);
    return isAbsolute(this.#input) ? path : relative(".", path);
  }

  #readLocal(url: URL): Buffer | Error {
    try {
      const path = fileURLToPath(url);
      this.paths.add(path);
      const bytes = this.#store?.read(path) ?? readDisk(path);
      if (bytes instanceof Buffer) this.#contents.set(url.href, bytes);
      return bytes;
    } catch (error) {
      return new Error(REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error));
    }
  }
}

function readDisk(path: string): Buffer | Error {
  const stats = statSync(path);
  if (stats.isDirectory()) return new Error("it is a folder");
  if (!stats.isFile() && !stats.isFIFO()) return new Error("it is not a regular file");
  return stats.size > SOURCE_LIMITS.fileBytes ? new Error(TOO_LARGE) : readFileSync(path);
}

/** Follows redirects within one origin only: another origin is a URL that nobody has allowed. */
async function download(url: URL, redirects = 5): Promise<{ location: URL; bytes: Buffer }> {
  const response = await fetch(url, {
    redirect: "manual",
    signal: AbortSignal.timeout(SOURCE_LIMITS.fetchMilliseconds),
  });
  const location = response.status >= 300 && response.status < 400 ? response.headers.get("location") : null;
  if (!response.ok) await response.body?.cancel();
  if (location !== null) {
    const next = new URL(location, url);
    next.hash = "";
    if (next.origin === url.origin && redirects > 0) return download(next, redirects - 1);
    throw new Error(`it redirects to ${next.href}; give that URL if you trust it`);
  }
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > SOURCE_LIMITS.fileBytes) throw new Error(TOO_LARGE);
    chunks.push(chunk);
  }
  return { location: url, bytes: Buffer.concat(chunks) };
}
