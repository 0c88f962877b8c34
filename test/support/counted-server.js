// A server in a process of its own, which counts the blocks of code that it runs. It can be killed if it never answers.
import { once } from "node:events";
import { createServer } from "node:http";
import { Session } from "node:inspector/promises";
import Koa from "koa";

const session = new Session();
session.connect();
await session.post("Profiler.enable");
if (process.argv[4] === "count")
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

async function read({ body }, { koa }) {
  if (koa.path.startsWith("/echo")) return { status: 200, body };
  if (body?.[Symbol.asyncIterator]) for await (const _ of body);
  return { status: 204 };
}
const { createTestRouter } = await import(process.argv[2]);
const router = createTestRouter(new Proxy({}, { get: () => read }), {
  undeclaredProperties: process.argv[3],
  security: new Proxy({}, { get: () => () => true }),
});
const server = createServer({ maxHeaderSize: 2 ** 23 }, new Koa().use(router.routes()).callback());
await once(server.listen(0, "127.0.0.1"), "listening");

process.on("disconnect", () => process.exit());
process.on("message", async () => {
  const { result } = await session.post("Profiler.takePreciseCoverage");
  // The validators that ajv builds have no URL.
  const ours = result.filter(({ url }) => url === "" || url.includes("/dist/runtime/"));
  const blocks = ours.flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges));
  process.send(blocks.reduce((sum, { count }) => sum + count, 0));
});
process.send(`http://127.0.0.1:${server.address().port}`);
