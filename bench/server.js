// node server.js <kind> <routes> <setup>: one server on loopback. It tells its parent its URL, and its statistics when asked.
import { once } from "node:events";
import { Router } from "@koa/router";
import Koa from "koa";
import { apiDocument, LISTS, ROWS } from "./api.js";

const [kind, routes, setup] = process.argv.slice(2);
const document = apiDocument(Number(routes));
const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, it]) => ({ path, method, ...it })),
);
const each = (handler) => Object.fromEntries(operations.map(({ operationId }) => [operationId, handler]));
const answer = (id, body) => ({ id, count: body?.count ?? body?.length ?? 0 });

async function listen(...middleware) {
  const app = new Koa();
  // The load ends by dropping its connections, and Koa would log each one.
  app.silent = true;
  for (const step of middleware) app.use(step);
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

const SETUPS = {
  plain: (create) => create(),
  drop: (create) => create({ undeclaredProperties: "drop" }),
  use: (create) => create().use((_, next) => next()),
  prefix: (create) => create({ prefix: "/:tenant" }),
  parent: (create) => new Router().use("/:tenant", create().routes()),
};

const SERVERS = {
  /** The floor: it parses the body and answers, with no routing and no validation. */
  koa: () =>
    listen(async (ctx) => {
      if (Object.hasOwn(LISTS, ctx.url)) return void Object.assign(ctx, { body: LISTS[ctx.url] });
      const chunks = [];
      if (ctx.method === "POST")
        await new Promise((done) => ctx.req.on("data", (chunk) => chunks.push(chunk)).on("end", done));
      ctx.body = answer(7, chunks.length > 0 ? JSON.parse(Buffer.concat(chunks).toString()) : undefined);
    }),

  async "xidl-trait"() {
    const { pathToFileURL } = await import("node:url");
    const { createBenchRouter } = await import(pathToFileURL(`${process.env.BENCH_MODULES}/${routes}/bench/server.js`));
    const api = each(({ path, body }) => ({ status: 200, body: answer(path.id, body) }));
    api.rows = () => ({ status: 200, body: ROWS });
    api.orders = ({ path }) => ({ status: 200, body: LISTS[`/orders/${path.id}`] });
    const security = { bearer: (token) => token === "secret" };
    const router = SETUPS[setup]((options) => createBenchRouter(api, { security, ...options }));
    return listen(router.routes(), router.allowedMethods());
  },

  async "@koa/router + zod"() {
    const [{ bodyParser }, { z }] = await Promise.all([import("@koa/bodyparser"), import("zod")]);
    const item = z.object({ name: z.string().max(50), count: z.int().min(0), tags: z.array(z.string()).optional() });
    const [params, query] = [
      z.object({ id: z.coerce.number().int().min(1) }),
      z.object({ limit: z.coerce.number().int().max(100).optional() }),
    ];
    const rows = z.array(
      z.object({ id: z.int(), name: z.string(), email: z.string(), active: z.boolean(), createdAt: z.string() }),
    );
    const router = new Router();
    for (const { path, method, operationId } of operations) {
      const body = operationId === "bulk" ? z.array(item) : method === "post" ? item : undefined;
      router[method](path.replace("{id}", ":id"), (ctx) => {
        if (operationId === "rows") return void Object.assign(ctx, { body: rows.parse(ROWS) });
        if (!body && ctx.get("authorization") !== "Bearer secret") ctx.throw(401);
        const parts = [params.safeParse(ctx.params), query.safeParse(ctx.query), body?.safeParse(ctx.request.body)];
        const issues = parts.flatMap((part) => part?.error?.issues ?? []);
        ctx.status = issues.length > 0 ? 400 : 200;
        ctx.body = issues.length > 0 ? { issues } : answer(parts[0].data.id, parts[2]?.data);
      });
    }
    return listen(bodyParser(), router.routes());
  },

  async "openapi-backend"() {
    const [{ OpenAPIBackend }, { bodyParser }] = await Promise.all([
      import("openapi-backend"),
      import("@koa/bodyparser"),
    ]);
    const handlers = each(({ request }, ctx) => {
      ctx.body = answer(Number(request.params.id), request.requestBody);
    });
    const backend = new OpenAPIBackend({
      definition: document,
      handlers: {
        ...handlers,
        rows: (_, ctx) => void Object.assign(ctx, { body: ROWS }),
        validationFail: (_, ctx) => ctx.throw(400),
        unauthorizedHandler: (_, ctx) => ctx.throw(401),
      },
      securityHandlers: { bearer: ({ request }) => request.headers.authorization === "Bearer secret" },
    });
    await backend.init();
    return listen(bodyParser(), (ctx) => {
      const { method, path, query, headers, body } = ctx.request;
      return backend.handleRequest({ method, path, query, headers, body }, ctx);
    });
  },

  async "fastify-openapi-glue"() {
    const [{ fastify }, { default: glue }] = await Promise.all([import("fastify"), import("fastify-openapi-glue")]);
    const bearer = async ({ headers }) => {
      if (headers.authorization !== "Bearer secret") throw new Error("refused");
    };
    const serviceHandlers = each(async ({ params, body }) => answer(params.id, body));
    serviceHandlers.rows = async () => ROWS;
    return fastify()
      .register(glue, { specification: document, serviceHandlers, securityHandlers: { bearer } })
      .listen({ port: 0, host: "127.0.0.1" });
  },
};

const start = performance.now();
const url = await SERVERS[kind]();
process.send({ url, seconds: (performance.now() - start) / 1000 });
process.on("disconnect", () => process.exit());
process.on("message", ({ collect }) => {
  if (collect) globalThis.gc();
  const { user, system } = process.cpuUsage();
  process.send({ cpuSeconds: (user + system) / 1e6, ...process.memoryUsage() });
});
