import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { itemEventsSchema } from "../../../dist/vocabulary/openapi.js";
import { describeClients } from "../../support/deployments.js";
import { all, fixture } from "../../support/fixture.js";
import { closeWithTest } from "../../support/module.js";
import { SALT, Salter } from "../../support/salted.js";
import { openapi, operation } from "../../support/specs.js";
import { runsOf } from "../../support/sweeps.js";

const SCHEMAS = runsOf(12);
const VALUES = 3;
/** Compiling the meta-schema takes longer than any other, so it is done once. */
const META = new Ajv();

const whole = (type) => ({ type, media: (schema) => ({ schema }), wrap: (value) => value, read: (body) => body });
const items = (type) => ({
  type,
  media: (itemSchema) => ({ itemSchema }),
  wrap: (value) => [value],
  read: async (body) => (await all(body))[0],
});
const CARRIERS = {
  JSON: whole("application/json"),
  msgpack: whole("application/msgpack"),
  XML: whole("application/xml"),
  "a form": whole("application/x-www-form-urlencoded"),
  multipart: whole("multipart/form-data"),
  NDJSON: items("application/x-ndjson"),
  "json-seq": items("application/json-seq"),
  "described events": {
    type: "text/event-stream",
    media: (schema) => ({ schema }),
    wrap: (data) => [{ data }],
    read: async (body) => (await all(body))[0].data,
  },
  SSE: {
    ...items("text/event-stream"),
    media: (item) => ({ itemSchema: itemEventsSchema(item), "x-xidl-stream": "items" }),
  },
  "a WebSocket": { ...items("application/json"), isSocket: true },
};

/** Stands between a client and `url`, and keeps all bytes that pass. */
async function tap(url) {
  const [chunks, sockets] = [[], []];
  const server = createServer((near) => {
    const far = connect(new URL(url).port, "127.0.0.1");
    for (const socket of [near, far]) sockets.push(socket.on("data", (it) => chunks.push(it)).on("error", () => {}));
    near.setNoDelay().pipe(far.setNoDelay()).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  closeWithTest({ close: () => sockets.map((socket) => socket.destroy()) && server.close() });
  return { url: `http://127.0.0.1:${server.address().port}`, seen: () => Buffer.concat(chunks.splice(0)).toString() };
}

function echo(id, { type, media, isSocket }, request, response) {
  if (isSocket) {
    const websocket = { receives: request, sends: response };
    return { get: operation(id, { "x-xidl-websocket": websocket, responses: { 101: { description: "Open" } } }) };
  }
  const [requestBody, answer] = [request, response].map((schema) => ({ content: { [type]: media(schema) } }));
  const responses = { 200: { description: "Done", ...answer } };
  return { post: operation(id, { requestBody: { required: true, ...requestBody }, responses }) };
}

describeClients("a value that is salted with secret and undeclared properties", () => {
  Object.entries(CARRIERS).forEach(([name, carrier], index) => {
    for (const undeclaredProperties of ["keep", "drop"]) {
      it(`crosses in ${name} without them and otherwise whole, under "${undeclaredProperties}"`, async () => {
        const drops = undeclaredProperties === "drop";
        const numbers = fc.sample(fc.noBias(fc.nat()), { seed: 2 * index + drops, numRuns: 20_000 });
        const random = (below) => numbers.pop() % below;
        const salter = new Salter(random, "", drops);
        const root = (flag) => Object.assign(salter, { flag }).root();
        const pairs = Array.from({ length: SCHEMAS }, () => [root("readOnly"), root("writeOnly")]);
        const paths = pairs.map(([a, b], at) => [`/${at}`, echo(`echo${at}`, carrier, a.schema, b.schema)]);
        const spec = openapi(Object.fromEntries(paths), { schemas: salter.schemas }, { openapi: "3.2.0" });
        const $defs = Object.fromEntries(pairs.map(([, { schema }], at) => [at, schema]));
        const ajv = new Ajv({ strict: false, validateSchema: false, code: { optimize: false } });
        ajv.addSchema({ $defs, components: spec.components }, "responses");
        META.validateSchema({ $defs }, true);
        let [handed, result] = [];
        const handler = async ({ body }) => {
          handed = await carrier.read(body);
          return carrier.isSocket ? carrier.wrap(result) : { status: 200, body: carrier.wrap(result) };
        };
        const api = Object.fromEntries(pairs.map((_, at) => [`echo${at}`, handler]));
        // Each side only drops what it sends, so that it cannot cover for the other.
        const { url, module, errors } = await fixture(spec)(api, {
          undeclaredProperties: { response: undeclaredProperties },
          validateResponses: index % 2 === Number(drops),
        });
        const wire = await tap(url);
        const client = new module.TestClient(wire.url, { undeclaredProperties: { request: undeclaredProperties } });
        for (const [at, [request, response]] of pairs.entries()) {
          const validate = ajv.getSchema(`responses#/$defs/${at}`);
          for (let round = 0; round < VALUES; round++) {
            const [sent, returned] = [request.value(), response.value()];
            result = returned.salted;
            const answer = await client[`echo${at}`]({ body: carrier.wrap(sent.salted) });
            const arrived = await carrier.read(carrier.isSocket ? answer : answer.body);
            assert.deepEqual([errors, handed, arrived], [[], sent.clean, returned.clean]);
            assert.doesNotMatch(wire.seen(), new RegExp(SALT));
            assert.ok(validate(arrived), ajv.errorsText(validate.errors));
          }
        }
      });
    }
  });
});
