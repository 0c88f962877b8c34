// A plugin that shares no code with the product, and misbehaves as a test tells it to.
import { spawn } from "node:child_process";
import { appendFileSync } from "node:fs";
import { createServer } from "node:net";
import { createInterface } from "node:readline";

/** `start` runs in place of listening at once. Any other hook answers the method of its name, unless it returns nothing. */
export function run(journal, hooks) {
  const endpoint = process.argv[3];
  const note = (entry) => appendFileSync(journal, `${JSON.stringify(entry)}\n`);
  note({ pid: process.pid, args: process.argv.slice(2) });
  const methods = {
    parser_properties: () => ({ result: { expand_interface: true } }),
    generate: ({ request }) => ({
      result: { files: [{ filename: "request.json", filecontent: JSON.stringify(request) }] },
    }),
    ...hooks,
  };
  const hang = () => void setInterval(() => {}, 1000);
  const startChild = () => note({ pid: spawn("sleep", ["600"], { stdio: "inherit" }).pid });
  const server = createServer((socket) => {
    server.close();
    socket.on("error", () => {});
    createInterface({ input: socket })
      .on("error", () => {})
      .on("line", (line) => {
        const request = JSON.parse(line);
        const answer = methods[request.method]({ request, socket, endpoint, hang, startChild, note });
        if (answer) socket.write(`${JSON.stringify({ jsonrpc: "2.0", id: request.id, ...answer })}\n`);
      });
  });
  const { hostname: host, port } = URL.parse(endpoint);
  const listen = () => server.listen(endpoint.startsWith("ipc://") ? endpoint.slice(6) : { host, port });
  (hooks.start ?? listen)({ listen, hang, startChild, note });
}
