/** Whether a header may follow a redirect to another origin. An API key can be in any that is not listed here. */
export function isSafeElsewhere(name: string): boolean {
  return /^(accept|accept-encoding|accept-language|content-.*|transfer-encoding|user-agent|range)$/.test(name);
}
