import { demandPackage, loadPackage } from "../node/optional-packages.js";

export type KeyFinder = (header: object, token: object) => Promise<unknown>;

/** What is used of jose. Its own types would keep a copy of this file from compiling where it is not installed. */
export interface Jose {
  jwtVerify(token: string, key: unknown, options: object): Promise<{ payload: Record<string, unknown> }>;
  createRemoteJWKSet(url: URL): KeyFinder;
  createLocalJWKSet(set: object): KeyFinder;
}

export function loadJose(): Promise<Jose> {
  demandPackage("jose", "jwtVerifier");
  return loadPackage("jose", () => import("jose" as string));
}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}
