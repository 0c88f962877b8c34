import type { Transfer } from "./transport.js";

/** Whether a header may follow a redirect to another origin. An API key can be in any that is not listed here. */
export function isSafeElsewhere(name: string): boolean {
  return /^(accept|accept-encoding|accept-language|content-.*|transfer-encoding|user-agent|range)$/.test(name);
}

/** A redirect is not followed where it is one of the operation's own responses, or where a source would be read twice. */
export function mayFollow({ responses, payload }: Transfer<unknown>): boolean {
  return !payload?.source && !responses.some(({ key }) => /^3(0[12378]|XX)$/.test(key));
}
