import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { listen } from "../../runtime/jsonrpc/listen.js";

/** macOS takes socket paths of 103 bytes; this leaves room for the folder and the socket. */
const LONGEST_BASE = 70;

export interface Endpoint {
  uri: string;
  remove(): void;
}

/** A socket path in a new folder that only this user can enter. */
export function privateSocket(): Endpoint {
  const base = resolve(tmpdir());
  const folder = mkdtempSync(join(Buffer.byteLength(base) > LONGEST_BASE ? "/tmp" : base, "xidl-trait-"));
  return {
    uri: `ipc://${join(folder, "plugin.sock")}`,
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

export async function freePort(): Promise<Endpoint> {
  const { endpoint, close } = await listen("tcp://127.0.0.1:0", (stream) => stream.destroy());
  await close();
  return { uri: endpoint, remove: () => {} };
}
