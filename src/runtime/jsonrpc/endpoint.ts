export type Address = { path: string } | { host: string; port: number };

/** Reads `ipc://<socket path>`, where the path stands as it is, or `tcp://<host>:<port>`. */
export function parseEndpoint(endpoint: string): Address {
  const [, path] = /^ipc:\/\/(.+)$/s.exec(endpoint) ?? [];
  if (path !== undefined) return { path };
  const [, host, port] = /^tcp:\/\/([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})$/i.exec(endpoint) ?? [];
  if (host !== undefined && Number(port) < 2 ** 16) return { host: host.replace(/^\[|\]$/g, ""), port: Number(port) };
  throw new TypeError(`${JSON.stringify(endpoint)} is not an endpoint; use ipc://<socket path> or tcp://<host>:<port>`);
}
