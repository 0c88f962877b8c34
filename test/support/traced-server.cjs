// Serves the module at argv[2] under OpenTelemetry's stock instrumentation, and prints the spans of some requests.
const { registerInstrumentations } = require("@opentelemetry/instrumentation");
const { HttpInstrumentation } = require("@opentelemetry/instrumentation-http");
const { KoaInstrumentation } = require("@opentelemetry/instrumentation-koa");
const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require("@opentelemetry/sdk-trace-node");

const [moduleUrl, which, ...paths] = process.argv.slice(2);
const exporter = new InMemorySpanExporter();
const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
provider.register();
const instrumentations = [new HttpInstrumentation(), ...(which === "koa" ? [new KoaInstrumentation()] : [])];
registerInstrumentations({ instrumentations });
const Koa = require("koa");
const { Router } = require("@koa/router");

async function main() {
  const { createTestRouter } = await import(moduleUrl);
  const { HttpError, serve } = await import("xidl-trait/runtime");
  const api = {
    async findPet({ path }) {
      await new Promise(setImmediate);
      if (path.id === 5) throw new RangeError("the database is gone");
      if (path.id === 4) throw new HttpError(409);
      return { status: 204 };
    },
    watch: () => ({
      status: 200,
      body: (async function* () {
        yield 1;
        throw new Error("the feed broke");
      })(),
    }),
  };
  const app = Object.assign(new Koa(), { silent: true });
  const names = [];
  app.use((koa, next) => next().then(() => names.push(koa.routerName)));
  const nested = new Router().use("/:tenant", createTestRouter(api, { prefix: "/v1" }).routes());
  const { url, close } = await serve([createTestRouter(api), nested], { port: 0, app });
  // A stream that fails is broken off.
  for (const path of paths) await (await fetch(url + path)).text().catch(() => {});
  await close();
  await provider.forceFlush();
  const spans = exporter.getFinishedSpans().map(({ name, kind, attributes, events, status }) => ({
    name,
    isServer: kind === 1,
    route: attributes["http.route"],
    failed: status.code === 2,
    exceptions: events.map((event) => event.attributes),
  }));
  console.log(JSON.stringify({ spans, names }));
}

main();
