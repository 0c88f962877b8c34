import assert from "node:assert/strict";
import { createSecureServer } from "node:http2";
import { createServer } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import Koa from "koa";
import { HttpError } from "xidl-trait/runtime";
import { certificate } from "../../support/certificate.js";
import { describeWire } from "../../support/deployments.js";
import { fixture, typed } from "../../support/fixture.js";
import { send } from "../../support/http.js";
import { get, parameter, post, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const securitySchemes = {
  key: { type: "apiKey", in: "header", name: "X-Key" },
  inQuery: { type: "apiKey", in: "query", name: "k" },
  inCookie: { type: "apiKey", in: "cookie", name: "sid" },
  basic: { type: "http", scheme: "basic" },
  token: { type: "http", scheme: "bearer" },
  digest: { type: "http", scheme: "Digest" },
  oauth: { type: "oauth2", flows: {} },
  oidc: { type: "openIdConnect", openIdConnectUrl: "/openid" },
  tls: { type: "mutualTLS" },
};
const guarded = (id, security, parameters) => [`/${id}`, get(id, parameters, { security })];
const paths = Object.fromEntries([
  ...Object.keys(securitySchemes).map((name) => guarded(name, [{ [name]: /^o/.test(name) ? ["read"] : [] }])),
  guarded("both", [{ key: [], token: [] }]),
  guarded("either", [{ key: [] }, { token: [] }]),
  guarded("optional", [{ key: [] }, {}]),
  guarded("open", []),
  ["/note", post("note", string, "text/plain")],
  guarded("inherited", undefined, [parameter("query", "n", { type: "integer" })]),
]);
const generated = fixture(openapi(paths, { securitySchemes }, { security: [{ key: [] }] }));

const isGood = (credential) => (credential.password ?? credential).startsWith("good");
const VERIFIERS = Object.fromEntries(Object.keys(securitySchemes).map((name) => [name, isGood]));
const start = (security, options) => generated({}, { security: { ...VERIFIERS, ...security }, ...options });
const authorization = (value) => ({ headers: { authorization: value } });
const basic = (text) => `Basic ${Buffer.from(text).toString("base64")}`;
const key = (value) => ({ headers: { "x-key": value } });

describeWire("security", ({ http2, transport }) => {
  for (const [name, query, message, credential, challenge] of [
    ["key", "", key("good"), "good", 'ApiKey realm="key"'],
    ["inQuery", "?k=good%26", {}, "good&", 'ApiKey realm="inQuery"'],
    ["inCookie", "", { headers: { cookie: "a=1; sid=good==" } }, "good==", 'ApiKey realm="inCookie"'],
    ["basic", "", authorization(basic("é:good:1")), { username: "é", password: "good:1" }, 'Basic realm="basic"'],
    ["token", "", authorization("bEaReR good"), "good", "Bearer"],
    ["digest", "", authorization('Digest good, nc="1"'), 'good, nc="1"', 'Digest realm="digest"'],
    ["oauth", "", authorization("Bearer good"), "good", "Bearer"],
    ["oidc", "", authorization("Bearer good"), "good", "Bearer"],
  ]) {
    it(`admits by ${name}, and challenges without it`, async () => {
      const auth = { [name]: credential };
      const { call, ask, client, calls } = await start();
      assert.deepEqual((await call(`GET /${name}${query}`, message)).auth, auth);
      await client[name]({}, { auth });
      assert.deepEqual(calls[1].auth, auth);
      const { body, headers } = await ask(`GET /${name}`);
      assert.deepEqual(
        [body, headers["www-authenticate"]],
        [{ code: 401, msg: "credentials are required" }, challenge],
      );
    });
  }

  it("sends a cookie's key as it is where a cookie can hold it", async () => {
    const sent = [];
    const { client } = await start({}, { middleware: (koa, next) => next(sent.push(koa.get("cookie"))) });
    await client.inCookie({}, { auth: { inCookie: "good+/==" } });
    await client.inCookie({}, { auth: { inCookie: "good; 100%" } });
    assert.deepEqual(sent, ["sid=good+/==", "sid=good%3B%20100%25"]);
  });

  it("does not show a verifier what cannot be a credential", async () => {
    const yes = () => true;
    const { refusal } = await start({ key: yes, inQuery: yes, basic: yes, token: yes });
    for (const [target, message] of [
      ["key", key("")],
      ["inQuery?k=a&k=b"],
      ["inQuery?k=%ff"],
      ["basic", authorization(basic("no colon"))],
      ["basic", authorization("Basic !!!")],
      ["token", authorization("Bearer ")],
      ["token", authorization(basic("a:b"))],
    ])
      assert.match(await refusal(`GET /${target}`, message), /^401 /, target);
  });

  it("does not show a verifier a credential that is sent twice", async () => {
    const never = () => assert.fail("asked");
    const { url, calls } = await start({ key: never, token: never, basic: never, inCookie: never });
    for (const [path, name, values] of [
      ["key", "X-Key", ["good", "bad"]],
      ["optional", "X-Key", ["good", "good"]],
      ["inCookie", "Cookie", ["sid=good", "sid=bad"]],
      // Node's HTTP/2 client refuses to send these.
      ...(http2 ? [] : [["token", "Authorization", ["Bearer good", "Bearer bad"]]]),
      ...(http2 ? [] : [["basic", "Authorization", [basic("a:good"), "Bearer bad"]]]),
    ])
      assert.equal((await send(url, `GET /${path}`, { headers: { [name]: values } })).status, 401, path);
    assert.deepEqual(calls, []);
  });

  it("reads nothing of a body before it has admitted the caller", async () => {
    const states = [];
    const key = async (_, { koa }) => {
      await sleep(20);
      return states.push(koa.req.readableDidRead) > 0;
    };
    const { handed } = await start({ key });
    assert.deepEqual(
      [await handed("POST /note", typed("text/plain", "hi", { "x-key": "k" })), states],
      [{ body: "hi" }, [false]],
    );
  });

  it("needs all schemes of a requirement, and one of the alternatives", async () => {
    const { call, refusal } = await start();
    assert.match(await refusal("GET /both", key("good")), /^401 /);
    const headers = { "x-key": "good1", authorization: "Bearer good2" };
    assert.deepEqual((await call("GET /both", { headers })).auth, { key: "good1", token: "good2" });
    assert.deepEqual((await call("GET /either", authorization("Bearer good"))).auth, { token: "good" });
  });

  it("admits no one in particular where it is optional, but not a wrong credential", async () => {
    const { call, refusal } = await start();
    assert.deepEqual((await call("GET /optional")).auth, {});
    assert.deepEqual((await call("GET /open", key("bad"))).auth, {});
    assert.equal(await refusal("GET /optional", key("bad")), "401 the credentials are not valid");
  });

  it("comes before middleware and validation, for HEAD too", async () => {
    const { ask } = await start({}, { middleware: () => assert.fail("ran") });
    for (const line of ["GET /inherited?n=x", "HEAD /inherited"]) assert.equal((await ask(line)).status, 401);
  });

  it("gives the error of the alternative that was tried", async () => {
    const { refusal, ask } = await start({ key: () => Promise.reject(new HttpError(403, "suspended")) });
    assert.equal(await refusal("GET /either", key("any")), "403 suspended");
    const { headers } = await ask("GET /either", authorization("Bearer bad"));
    assert.equal(headers["www-authenticate"], 'Bearer error="invalid_token"');
    assert.equal((await ask("GET /both", key("good"))).headers["www-authenticate"], "Bearer");
  });

  it("admits on true alone", async () => {
    for (const verdict of [{ user: 1 }, "true", 1, undefined, Promise.resolve({})])
      assert.match(await (await start({ key: () => verdict })).refusal("GET /key", key("a")), /^401 /);
    const { refusal, calls } = await start({ key: () => Promise.reject(new Error("database")) });
    assert.deepEqual([await refusal("GET /optional", key("a")), calls], ["500 Internal Server Error", []]);
  });

  it("gives scopes to a verifier and to a client's provider", async () => {
    const seen = [];
    const { client } = await start({ oauth: async (token, { scopes }) => seen.push([token, scopes]) > 0 });
    await client.oauth({}, { auth: { oauth: async ({ scopes }) => `for-${scopes}` } });
    assert.deepEqual(seen, [["for-read", ["read"]]]);
  });

  it("does not start without a verifier, even under partial", async () => {
    for (const token of [undefined, true])
      await assert.rejects(start({ token }, { partial: true }), /`security` has no verifier for: token$/);
  });

  // A certificate is among got's options.
  if (transport === "fetch") return;

  it("gives the peer's certificate, if a trusted authority signed it", async () => {
    const [own, trusted, stranger] = ["server", "ann", "ann"].map(certificate);
    const app = new Koa();
    const { module, calls, router } = await start({ tls: ({ subject }) => subject.CN === "ann" });
    const sockets = [];
    const server = (http2 ? createSecureServer : createServer)(
      { ...own, ca: trusted.cert, requestCert: true, rejectUnauthorized: false },
      app.use(router.routes()).callback(),
    );
    server.on("connection", (socket) => sockets.push(socket));
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    const client = new module.TestClient(`https://127.0.0.1:${server.address().port}`);
    const call = ({ key, cert }) =>
      client.tls({}, { got: { http2, https: { key, certificate: cert, certificateAuthority: own.cert } } });
    try {
      await call(trusted);
      assert.equal(calls[0].auth.tls.subject.CN, "ann");
      for (const peer of [stranger, {}]) await assert.rejects(call(peer), { code: 401 });
    } finally {
      server.close();
      for (const socket of sockets) socket.destroy();
    }
  });
});
