import { statSync } from "node:fs";

/** Differs once a file has changed; empty for one that is not there. */
export function stampOf(path: string): string {
  try {
    const { ctimeMs, size } = statSync(path);
    return `${ctimeMs} ${size}`;
  } catch {
    return "";
  }
}
