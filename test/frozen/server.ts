import { basePath, createFrozenRouter, type FrozenApi, HttpError } from "./module/frozen/index.js";
import { createTickerRouter } from "./module/ticker/index.js";

async function* mapped<From, To>(items: AsyncIterable<From> | From[], change: (item: From) => To): AsyncGenerator<To> {
  for await (const item of items) yield change(item);
}

const api: FrozenApi = {
  putPet(id, limit, link, filter, pet) {
    if (link) return { status: 409, body: JSON.stringify([link, filter]) };
    return { status: 200, headers: { "X-Limit": limit }, body: { ...pet, id } };
  },
  note: (rest, text, tags, { basic }) => ({ cookies: { sid: [rest, text, tags, basic.username].join("-") } }),
  byName(name) {
    throw new HttpError(410, `${name} is gone`);
  },
  byId: (id) => `number ${id}`,
  upload: (request) => ({
    status: 200,
    body: request.contentType === "multipart/form-data" ? request.body.file : request.body.ids.join("+"),
  }),
  relay: ({ body }) => ({ status: 200, body: mapped(body, (data) => ({ data })) }),
  talk: ({ body }) => mapped(body, (text) => text.length),
};

export const routers = [
  createFrozenRouter(api, {
    prefix: basePath,
    security: { key: (key) => key === "k", basic: ({ password }) => password === "p", tls: () => false },
  }),
  createTickerRouter({ watch: () => ({ status: 200, body: mapped(["a"], String) }) }),
];
