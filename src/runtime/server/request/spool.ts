import { openAsBlob } from "node:fs";
import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { GrowingBuffer } from "../../core/encoding/growing-buffer.js";

/** A larger file is written to disk, in pieces of about this size. */
const KEPT_IN_MEMORY = 256 * 1024;

/** Holds the files of one request: small ones in memory, the others in a private temporary folder. */
export class Spool {
  #folder: Promise<string> | undefined;
  #count = 0;

  async store(chunks: AsyncIterable<Uint8Array>, name: string, type: string): Promise<File> {
    const held = new GrowingBuffer();
    let disk: { path: string; handle: FileHandle } | undefined;
    try {
      for await (const chunk of chunks) {
        held.append(chunk);
        if (held.length <= KEPT_IN_MEMORY) continue;
        disk ??= await this.#create();
        await disk.handle.appendFile(held.take());
      }
      await disk?.handle.appendFile(held.take());
    } finally {
      await disk?.handle.close();
    }
    return new File([disk ? await openAsBlob(disk.path) : (held.take() as Uint8Array<ArrayBuffer>)], name, { type });
  }

  async remove(): Promise<void> {
    if (this.#folder) await rm(await this.#folder, { recursive: true, force: true });
  }

  async #create(): Promise<{ path: string; handle: FileHandle }> {
    this.#folder ??= mkdtemp(join(tmpdir(), "xidl-trait-upload-"));
    const path = join(await this.#folder, String(this.#count++));
    return { path, handle: await open(path, "wx", 0o600) };
  }
}
