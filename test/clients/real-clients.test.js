import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { isDeepStrictEqual } from "node:util";
import axios from "axios";
import createClient from "openapi-fetch";
import SwaggerClient from "swagger-client";
import { fixture } from "../support/fixture.js";
import { BODIES, contract, FORM, MULTIPART, PARAMETERS, pathOf } from "./contract.js";

const GROUPS = { query: "query", path: "path", header: "headers", cookie: "cookies" };
/** Commas join these texts, and may as well be part of one; the contract says that they are. */
const JOINED = 'read as {"words":["a,b"]}';
const each = (ids, outcome) => Object.fromEntries(ids.map((id) => [id, outcome]));
const viaFetch = async (response) => ({ status: response.status, body: await response.text() });

/** As one writes it by hand: a field for each item, and JSON for an object. */
function appendAll(target, value) {
  for (const [name, field] of Object.entries(value)) {
    for (const item of [field].flat())
      target.append(name, typeof item === "object" && !(item instanceof File) ? JSON.stringify(item) : item);
  }
  return target;
}

/** Where a library knows no contract, the caller writes paths, headers and cookies; only plain values are tried there. */
function byHand({ id, place, value, declared }) {
  if (declared.style || (typeof value === "object" && !Array.isArray(value))) return undefined;
  const text = [value].flat().map(encodeURIComponent).join();
  const headers = { header: { v: String(value) }, cookie: { cookie: `v=${text}` } }[place];
  return { path: place === "path" ? `/${id}/${text}` : `/${id}`, headers };
}

/** Each client at its default settings. `missed` has the cases in which it leaves the contract, and their outcome. */
const CLIENTS = {
  axios: {
    async parameter(url, given) {
      const { path, headers } = given.place === "query" ? { path: pathOf(given) } : (byHand(given) ?? {});
      const params = given.place === "query" ? { v: given.value } : undefined;
      return path && axios.get(url + path, { params, headers, proxy: false }).catch((error) => error.response);
    },
    body: (url, { id, mediaType, value }) =>
      axios
        .post(`${url}/${id}`, value, { headers: { "content-type": mediaType }, proxy: false })
        .catch((error) => error.response),
    missed: { bytes: "415 the body must be application/octet-stream" },
  },
  "swagger-client": {
    parameter: (url, { id, value }) => swagger(url, { operationId: id, parameters: { v: value } }),
    body: (url, { id, value }) => swagger(url, { operationId: id, requestBody: value }),
    missed: { form_words: JOINED, multipart_words: JOINED },
  },
  fetch: {
    async parameter(url, given) {
      const { id, place, value, declared } = given;
      if (place !== "query") {
        const { path, headers } = byHand(given) ?? {};
        return path && viaFetch(await fetch(url + path, { headers }));
      }
      const joins = declared.explode === false && !declared.style && id !== "query_joined_object";
      return viaFetch(
        await fetch(
          `${url}/${id}?${joins ? new URLSearchParams({ v: value }) : appendAll(new URLSearchParams(), { v: value })}`,
        ),
      );
    },
    async body(url, { id, mediaType, value }) {
      const form = { [FORM]: new URLSearchParams(), [MULTIPART]: new FormData() }[mediaType];
      const body = form ? appendAll(form, value) : id === "json" ? JSON.stringify(value) : value;
      const headers = form ? {} : { "content-type": mediaType };
      return viaFetch(await fetch(`${url}/${id}`, { method: "POST", headers, body }));
    },
    missed: { query_joined_words: 'read as {"v":["a,b"]}' },
  },
  "openapi-fetch": {
    async parameter(baseUrl, given) {
      if (given.place === "cookie") return undefined;
      const params = { [given.place]: { v: given.value } };
      const { response, error } = await createClient({ baseUrl }).GET(pathOf(given), { params });
      return { status: response.status, body: error };
    },
    async body(baseUrl, { id, mediaType, value }) {
      // It knows JSON, flat forms and `FormData`; anything else takes a serializer of the caller's own.
      if (!/^(json|form_(flat|words))$/.test(id) && mediaType !== MULTIPART) return undefined;
      const body = mediaType === MULTIPART ? appendAll(new FormData(), value) : value;
      const headers = mediaType === FORM ? { "Content-Type": FORM } : {};
      const { response, error } = await createClient({ baseUrl }).POST(`/${id}`, { body, headers });
      return { status: response.status, body: error };
    },
    missed: {
      ...{ header_simple_object: "400 header /v has a key without a value", form_words: JOINED },
      ...{ path_exploded_object: "400 path /v has a key without a value" },
      ...each(["path_label_integer", "path_label_integers"], '400 path /v must start with "."'),
      ...each(["path_matrix_text", "path_matrix_integers", "path_matrix_object"], '400 path /v must start with ";"'),
    },
  },
};

function swagger(url, request) {
  const spec = { ...JSON.parse(JSON.stringify(contract)), servers: [{ url }] };
  return SwaggerClient.execute({ spec, ...request }).catch((error) => error.response ?? Promise.reject(error));
}

/** A value with each file and stream replaced by what tells it from another. */
async function comparable(value) {
  const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");
  if (value instanceof Readable) return { name: "", digest: digest(await buffer(value)) };
  if (value instanceof File) return { name: value.name, digest: digest(Buffer.from(await value.arrayBuffer())) };
  if (Array.isArray(value)) return Promise.all(value.map(comparable));
  if (typeof value !== "object") return value;
  return Object.fromEntries(
    await Promise.all(Object.entries(value).map(async ([key, it]) => [key, await comparable(it)])),
  );
}

const start = fixture(contract);

for (const [name, { parameter, body, missed }] of Object.entries(CLIENTS)) {
  describe(`${name}, at its default settings,`, () => {
    /** The outcome of each case that does not reach the handler with the value that was given. */
    async function misses(cases, send) {
      let handed;
      const note = async (request) => {
        handed = await comparable(request);
        return { status: 204 };
      };
      const { url } = await start(new Proxy({}, { get: () => note }));
      const found = {};
      let sent = 0;
      for (const given of cases) {
        const response = await send(url, given);
        if (!response) continue;
        sent++;
        const expected = await comparable(
          given.place ? { [GROUPS[given.place]]: { v: given.value } } : { body: given.value },
        );
        const error = response.body ?? response.data;
        if (response.status !== 204)
          found[given.id] = `${response.status} ${(typeof error === "string" ? JSON.parse(error) : error).msg}`;
        else if (!isDeepStrictEqual(handed, expected))
          found[given.id] = `read as ${JSON.stringify(Object.values(handed)[0])}`;
      }
      assert.ok(sent >= cases.length / 2);
      return found;
    }

    it("gets each parameter and body to the handler as it was given, or is told why not", async () => {
      assert.deepEqual({ ...(await misses(PARAMETERS, parameter)), ...(await misses(BODIES, body)) }, missed);
    });
  });
}
