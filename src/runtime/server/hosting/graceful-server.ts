import { createServer, type RequestListener, type Server, type ServerOptions, type ServerResponse } from "node:http";
import { Server as NetServer, type Socket } from "node:net";
import { LONGEST_DELAY } from "../options.js";

/**
 * How long idle keep-alive connections stay open after the last response of a shutdown. A request that is already on its
 * way is then answered, where closing its connection at once would reset it.
 */
const IDLE_GRACE_MILLISECONDS = 250;

const SWEEP_MILLISECONDS = 10;

/**
 * An HTTP/1.1 server that shuts down without losing a request. Node's own `close` destroys a connection as soon as
 * `end()` has been called on its response, however much of that response is still waiting to be sent.
 */
export class GracefulServer {
  readonly server: Server;
  /** Each connection, with the response to its newest request until the operating system has the last byte of that. */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();
  #closed: Promise<void> | undefined;

  constructor(options: ServerOptions, listener: RequestListener) {
    this.server = createServer(options, (request, response) => {
      if (this.#accept(response)) listener(request, response);
    });
    this.server.on("connection", (socket) => {
      this.#connections.set(socket, undefined);
      socket.once("close", () => this.#connections.delete(socket));
    });
  }

  /** Stops listening, and resolves when every connection has closed. After `timeout` milliseconds, it destroys them. */
  async close(timeout: number): Promise<void> {
    this.#closed ??= this.#drain();
    const destroyAll = (): void => {
      for (const socket of this.#connections.keys()) socket.destroy();
    };
    const deadline = timeout > LONGEST_DELAY ? undefined : setTimeout(destroyAll, Math.max(timeout, 0));
    await this.#closed;
    clearTimeout(deadline);
  }

  /** Starts tracking a request. Returns false if its response could never be sent, so that it must not be handled. */
  #accept(response: ServerResponse): boolean {
    const { socket } = response.req;
    if (this.#closed) {
      // With pipelining, only the last response may close the connection.
      const previous = this.#connections.get(socket);
      if (socket.writableEnded || (previous?.headersSent && !previous.shouldKeepAlive)) return false;
      if (previous) previous.shouldKeepAlive = true;
      response.shouldKeepAlive = false;
    }
    if (!socket.destroyed) this.#connections.set(socket, response);
    response.on("finish", () => {
      if (this.#connections.get(socket) === response) this.#connections.set(socket, undefined);
    });
    return true;
  }

  async #drain(): Promise<void> {
    // Node sends `Connection: close` for these, even if an error handler resets all headers.
    for (const response of this.#connections.values())
      if (response && !response.headersSent) response.shouldKeepAlive = false;
    let lastBusy = performance.now();
    const sweep = setInterval(() => {
      if ([...this.#connections.values()].some(Boolean)) lastBusy = performance.now();
      else if (performance.now() - lastBusy >= IDLE_GRACE_MILLISECONDS) this.#closeIdleConnections();
    }, SWEEP_MILLISECONDS);
    await new Promise((done) => NetServer.prototype.close.call(this.server, done));
    clearInterval(sweep);
    // No connection is left, so this only stops the timer that enforces `requestTimeout`.
    this.server.close();
  }

  /** Node knows which connections are in the middle of a request, but it counts an unused one among them. */
  #closeIdleConnections(): void {
    this.server.closeIdleConnections();
    for (const socket of this.#connections.keys()) if (socket.bytesRead === 0) socket.destroy();
  }
}
