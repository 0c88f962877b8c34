import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { parseEndpoint } from "./endpoint.js";

export interface Listening {
  /** With the port that the system chose, if it was given as 0. */
  endpoint: string;
  /** Stops listening, and ends every connection. */
  close(): Promise<void>;
}

/** Hands each connection to `attach`. A caller that has ended its own side can still be written to. */
export async function listen(endpoint: string, attach: (stream: Duplex) => unknown): Promise<Listening> {
  const address = parseEndpoint(endpoint);
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    attach(socket);
  });
  await once(server.listen(address), "listening");
  return {
    endpoint: "port" in address ? endpoint.replace(/\d+$/, String((server.address() as AddressInfo).port)) : endpoint,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
