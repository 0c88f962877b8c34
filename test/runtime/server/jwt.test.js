import assert from "node:assert/strict";
import { createHmac, generateKeyPairSync, randomBytes, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { Router } from "@koa/router";
import { importSPKI, SignJWT, UnsecuredJWT } from "jose";
import { jwtVerifier } from "xidl-trait/runtime/jwt";
import { certificate } from "../../support/certificate.js";
import { fixture } from "../../support/fixture.js";
import { listen } from "../../support/module.js";
import { openapi, operation } from "../../support/specs.js";

const SPEC = openapi(
  {
    "/any": { get: operation("any", { security: [{ token: [] }] }) },
    "/edit": { get: operation("edit", { security: [{ token: ["notes:read", "notes:write"] }] }) },
    "/either": { get: operation("either", { security: [{ token: ["admin"] }, { token: ["notes:read"] }] }) },
  },
  { securitySchemes: { token: { type: "openIdConnect", openIdConnectUrl: "https://id.example/configuration" } } },
);
const EXPECTED = { issuer: "https://id.example", audience: "notes" };
const SECRET = randomBytes(32);
const [RSA, OTHER] = [1, 2].map(() => generateKeyPairSync("rsa", { modulusLength: 2048 }));
const PEM = RSA.publicKey.export({ type: "spki", format: "pem" });
const jwkOf = ({ publicKey }, kid) => ({ ...publicKey.export({ format: "jwk" }), kid });

const now = () => Math.floor(Date.now() / 1000);
const claimsWith = (claims) => ({ iss: EXPECTED.issuer, aud: "notes", sub: "7", exp: now() + 60, ...claims });
const sign = (claims, key = SECRET, header = { alg: key === SECRET ? "HS256" : "RS256" }) =>
  new SignJWT(claimsWith(claims)).setProtectedHeader(header).sign(key);

describe("jwtVerifier", () => {
  const start = fixture(SPEC);
  const serve = async (options) => {
    const users = [];
    const note = (_, { user }) => users.push(user) && { status: 204 };
    const security = { token: jwtVerifier({ ...EXPECTED, ...options }) };
    const { ask, errors } = await start({ any: note, edit: note, either: note }, { security });
    const answer = async (token, path = "/any") =>
      ask(`GET ${path}`, { headers: { authorization: `Bearer ${await token}` } });
    return { answer, status: async (...all) => (await answer(...all)).status, users, errors };
  };
  /** A key server whose answer is `served.keys`, or the work of `served.answer`. */
  const serveKeys = async (served) => {
    const router = new Router().get("/keys", (koa) => {
      served.count = (served.count ?? 0) + 1;
      koa.body = { keys: served.keys };
      served.answer?.(koa);
    });
    const { url, close } = await listen(router);
    return { jwksUrl: `${url}/keys`, close };
  };

  it("admits with the claims, or with the user that is made of them", async () => {
    const claims = claimsWith({ aud: ["mail", "notes"], role: "editor" });
    const plain = await serve({ key: SECRET });
    assert.equal(await plain.status(sign(claims)), 204);
    assert.deepEqual(plain.users, [claims]);
    const found = await serve({ key: SECRET, user: async ({ sub }) => (sub === "7" ? { id: 7 } : undefined) });
    assert.deepEqual([await found.status(sign()), await found.status(sign({ sub: "8" }))], [204, 401]);
    assert.deepEqual(found.users, [{ id: 7 }]);
  });

  it("answers 401 to every bad token, and logs none", async () => {
    const { jwksUrl } = await serveKeys({ keys: [jwkOf(RSA, "a")] });
    for (const [options, key] of [
      [{ key: SECRET }, SECRET],
      [{ key: PEM }, RSA.privateKey],
      [{ jwksUrl }, RSA.privateKey],
    ]) {
      const { answer, errors } = await serve(options);
      const good = await sign({}, key);
      const [header, payload, signature] = good.split(".");
      const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
      const bad = [
        ...[{ iss: "https://other.example" }, { iss: undefined }, { aud: "mail" }, { aud: undefined }, { aud: [] }],
        ...[{ exp: now() - 5 }, { exp: undefined }, { nbf: now() + 60 }, { sub: 7 }],
      ].map((claims) => sign(claims, key));
      bad.push(
        sign({}, OTHER.privateKey),
        sign({}, randomBytes(32), { alg: "HS256" }),
        new UnsecuredJWT(claimsWith()).encode(),
        `${header}.${encode(claimsWith({ sub: "1" }))}.${signature}`,
        `${header}.${payload}.`,
        ...[null, [], { alg: 1 }, { alg: "ES256" }, { alg: "RS256", kid: {} }, { alg: "RS256", crit: ["x"] }].map(
          (other) => `${encode(other)}.${payload}.${signature}`,
        ),
        ...["x", "..", "a.b.c", `${good}.x.y`],
      );
      for (const token of bad) {
        const { status, headers } = await answer(token);
        assert.deepEqual([status, headers["www-authenticate"]], [401, 'Bearer error="invalid_token"'], await token);
      }
      assert.deepEqual([(await answer(good)).status, errors], [204, []]);
    }
  });

  it("takes a public key in each spelling, and none of them for a secret", async () => {
    const der = RSA.publicKey.export({ type: "spki", format: "der" });
    const texts = [PEM, PEM.replaceAll("\n", "\\n"), btoa(PEM), der.toString("base64"), JSON.stringify(jwkOf(RSA))];
    const pkcs1 = RSA.publicKey.export({ type: "pkcs1", format: "der" });
    texts.push(der.toString("hex"), pkcs1.toString("base64"), btoa(JSON.stringify(jwkOf(RSA))));
    texts.push(PEM.replace(/-.*-/g, "").replaceAll("\n", "\\n"), JSON.stringify({ keys: [jwkOf(RSA)] }), pkcs1);
    const objects = [RSA.publicKey, RSA.privateKey, jwkOf(RSA), { keys: [jwkOf(RSA)] }, await importSPKI(PEM, "RS256")];
    for (const key of [...texts, Buffer.from(PEM), der, ...objects]) {
      const { status } = await serve({ key });
      const signed = (await sign()).replace(/\.[^.]*$/, "");
      const mac = createHmac("sha256", objects.includes(key) ? PEM : key)
        .update(signed)
        .digest("base64url");
      assert.deepEqual([await status(sign({}, RSA.privateKey)), await status(`${signed}.${mac}`)], [204, 401]);
    }
  });

  it("takes a certificate for its key, and keeps to a JWK's algorithm", async () => {
    const { cert } = certificate("issuer");
    const { raw } = new X509Certificate(cert);
    for (const key of [cert, raw, raw.toString("base64")])
      assert.equal(await (await serve({ key })).status(sign({}, Buffer.from(key), { alg: "HS256" })), 401);
    const { status } = await serve({ key: { ...jwkOf(RSA), alg: "RS256" } });
    assert.deepEqual(
      [await status(sign({}, RSA.privateKey)), await status(sign({}, RSA.privateKey, { alg: "PS512" }))],
      [204, 401],
    );
  });

  it("takes keys on curves, and keeps to the algorithms and the tolerance that it is given", async () => {
    for (const [alg, ...type] of [
      ["ES256", "ec", { namedCurve: "P-256" }],
      ["EdDSA", "ed25519"],
    ]) {
      const { publicKey, privateKey } = generateKeyPairSync(...type);
      assert.equal(await (await serve({ key: publicKey })).status(sign({}, privateKey, { alg })), 204);
    }
    const { status } = await serve({ key: SECRET, algorithms: ["HS512"], clockTolerance: 30 });
    assert.deepEqual(
      [await status(sign()), await status(sign({ exp: now() - 5 }, SECRET, { alg: "HS512" }))],
      [401, 204],
    );
  });

  it("tells onError why a token failed, and not the caller", async () => {
    const causes = [];
    const security = { token: jwtVerifier({ ...EXPECTED, key: SECRET }) };
    const { refusal } = await start({}, { security, onError: ({ cause }) => void causes.push(cause.claim) });
    const headers = { authorization: `Bearer ${await sign({ iss: `${EXPECTED.issuer}/` })}` };
    assert.deepEqual([await refusal("GET /any", { headers }), causes], ["401 the credentials are not valid", ["iss"]]);
  });

  it("answers 403 unless the token has all of the scopes", async () => {
    const { answer, status } = await serve({ key: SECRET });
    const scopes = ["notes:write", "other", "notes:read"];
    for (const claims of [{ scope: scopes.join(" ") }, { scope: scopes }, { scp: scopes.join(" ") }, { scp: scopes }])
      assert.equal(await status(sign(claims), "/edit"), 204);
    for (const scope of [undefined, "", "notes:read notes:writer", "notes:read,notes:write", { "notes:read": 1 }])
      assert.equal(await status(sign({ scope }), "/edit"), 403);
    const { body, headers } = await answer(sign({ scope: "notes:read" }), "/edit");
    assert.equal(body.msg, "the token lacks the scope notes:write");
    assert.equal(headers["www-authenticate"], 'Bearer error="insufficient_scope", scope="notes:read notes:write"');
    const other = await answer(sign({ scope: "notes:read" }), "/either");
    assert.deepEqual([other.status, other.headers["www-authenticate"]], [204, undefined]);
  });

  it("fetches published keys once, and finds the one that signed", async () => {
    const served = { keys: [jwkOf(OTHER, "a"), jwkOf(RSA, "b")] };
    const { status } = await serve({ jwksUrl: (await serveKeys(served)).jwksUrl });
    const signedAs = (kid, claims) => status(sign(claims, RSA.privateKey, { alg: "RS256", kid }));
    assert.deepEqual(
      [await signedAs("b"), await signedAs(), await signedAs("a"), await signedAs("c")],
      [204, 204, 401, 401],
    );
    assert.deepEqual([await signedAs(undefined, { aud: "mail" }), served.count], [401, 1]);
  });

  it("answers 503 while the key server is of no use, tells the log, and recovers", async () => {
    const served = { keys: [jwkOf(RSA)] };
    const { jwksUrl, close } = await serveKeys(served);
    const { status, errors } = await serve({ jwksUrl });
    const token = await sign({}, RSA.privateKey);
    const faults = [{ status: 500 }, { status: 404 }, { body: "<html>" }, { body: { keys: "none" } }];
    for (const answer of [
      ...faults.map((fault) => (koa) => Object.assign(koa, fault)),
      (koa) => koa.socket.destroy(),
    ]) {
      served.answer = answer;
      assert.equal(await status(token), 503);
    }
    assert.deepEqual(
      errors.map(({ message }) => message),
      Array(5).fill(`no keys came from ${jwksUrl}`),
    );
    served.answer = undefined;
    assert.equal(await status(token), 204);
    const late = await serve({ jwksUrl });
    await close();
    assert.deepEqual([await late.status(token), await late.status("x"), await status(token)], [503, 401, 204]);
  });

  it("does not start with options that would skip a check, or fail every token", async () => {
    const small = generateKeyPairSync("rsa", { modulusLength: 1024 }).publicKey;
    for (const [options, message] of [
      ...[undefined, "", [], [""]].flatMap((none) => [
        [{ issuer: none }, /needs an issuer/],
        [{ audience: none }, /needs an audience/],
      ]),
      [{ key: undefined }, /either key or jwksUrl/],
      [{ jwksUrl: "https://id.example/keys" }, /either key or jwksUrl/],
      [{ key: undefined, jwksUrl: "id.example/keys" }, /http or https URL/],
      [{ key: "" }, /is empty/],
      ...[null, { ...jwkOf(RSA), use: "enc" }, { keys: [] }, { keys: [{ kty: "oct", k: "AA" }] }].map((key) => [
        { key },
        /cannot use its key/,
      ]),
      ...["https://id.example/keys", "./keys/public.pem", "ssh-rsa AAAAB3"].map((key) => [
        { key },
        /give the key itself/,
      ]),
      [{ algorithms: ["rs256"] }, /must be a list/],
      [{ key: "-----BEGIN PUBLIC KEY-----\nAAAA" }, /cannot use its key/],
      [{ key: small }, /2048 bits/],
      [{ algorithms: "HS256" }, /must be a list/],
      [{ clockTolerance: Number.NaN }, /number of seconds/],
      [{ audiences: ["notes"] }, /does not know the options audiences/],
    ])
      assert.throws(() => jwtVerifier({ ...EXPECTED, key: SECRET, ...options }), message);
    const warned = once(process, "warning");
    jwtVerifier({ ...EXPECTED, key: "short" });
    assert.match((await warned)[0].message, /under 32 bytes/);
  });
});
