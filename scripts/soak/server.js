// The server under load, in a process of its own so that its memory is its own.
import { once } from "node:events";
import { serve } from "xidl-trait/runtime";

const { createSoakRouter } = await import(process.argv[2]);
let running = 0;

async function* repeat(count, item) {
  for (let index = 0; index < count; index++) yield item(index);
}

/** Sends one item, and then waits for its reader to leave. */
async function* idle(signal) {
  running++;
  try {
    yield { index: 0, text: "" };
    if (!signal.aborted) await once(signal, "abort");
  } finally {
    running--;
  }
}

const item = (index) => ({ index, text: "x".repeat(100) });
const api = {
  async upload({ body }) {
    let size = 0;
    for await (const chunk of body) size += chunk.length;
    return { status: 200, body: size };
  },
  download: ({ query }) => ({ status: 200, body: repeat(query.chunks, () => Buffer.alloc(2 ** 16, 1)) }),
  items: ({ query }) => ({ status: 200, body: repeat(query.count, item) }),
  idleLines: (_, { signal }) => ({ status: 200, body: idle(signal) }),
  idleEvents: (_, { signal }) => ({ status: 200, body: idle(signal) }),
  idleSocket: (_, { signal }) => idle(signal),
};

const { url } = await serve(createSoakRouter(api), { port: 0 });
process.on("disconnect", () => process.exit());
process.on("message", () => {
  globalThis.gc();
  process.send({
    running,
    resources: process.getActiveResourcesInfo().length,
    heap: process.memoryUsage().heapUsed / 1e6,
    peak: process.resourceUsage().maxRSS / 1e3,
  });
});
process.send(url);
