import assert from "node:assert/strict";
import { admit } from "xidl-trait/runtime";
import { fixture } from "../../support/fixture.js";
import { writeSpec } from "../../support/module.js";
import { openapi, operation } from "../../support/specs.js";
import { COMPILERS, typecheck } from "../../support/typecheck.js";

const secured = (name, ...security) => ({ [`/${name}`]: { get: operation(name, { security }) } });
const SPEC = openapi(
  {
    ...secured("open"),
    ...secured("keyed", { key: [] }),
    ...secured("optional", { key: [] }, {}),
    ...secured("both", { key: [], token: [] }),
    ...secured("fallback", { key: [], token: [] }, { other: [] }),
  },
  {
    securitySchemes: {
      key: { type: "apiKey", in: "header", name: "key" },
      other: { type: "apiKey", in: "header", name: "other" },
      token: { type: "http", scheme: "bearer" },
    },
  },
);
const HEADERS = { key: "k", other: "o", authorization: "Bearer t" };

describe("a verifier that names the user", () => {
  const [start, startExpanded] = [fixture(SPEC), fixture(SPEC, { style: "expanded" })];
  const serve = async (verifiers, from = start) => {
    const users = [];
    const note = (...all) => {
      users.push(all.at(-1).user);
      return { status: 204 };
    };
    const api = { open: note, keyed: note, optional: note, both: note, fallback: note };
    const security = { key: () => false, token: () => false, other: () => false, ...verifiers };
    const { ask, errors } = await from(api, { security, middleware: (_, next) => next() });
    const userAt = async (name, headers = HEADERS) => {
      const { status } = await ask(`GET /${name}`, { headers });
      return status === 204 ? users.at(-1) : status;
    };
    return { userAt, errors };
  };

  it("hands it to the handler, in either style", async () => {
    for (const from of [start, startExpanded]) {
      const { userAt } = await serve({ key: async (key) => admit({ key }) }, from);
      assert.deepEqual(await userAt("keyed"), { key: "k" });
      assert.deepEqual(await userAt("optional"), { key: "k" });
      assert.equal(await userAt("optional", {}), undefined);
      assert.equal(await userAt("open"), undefined);
    }
  });

  it("gives the first user of the alternative that passes, and none of one that fails", async () => {
    const cases = [
      ["both", { key: () => admit("a"), token: () => admit("b") }, "a"],
      ["both", { key: () => true, token: () => admit("b") }, "b"],
      ["both", { key: () => admit(0), token: () => admit(1) }, 0],
      ["both", { key: () => admit("a") }, 401],
      ["fallback", { key: () => admit("a"), other: () => admit("c") }, "c"],
      ["fallback", { key: () => admit("a"), other: () => true }, undefined],
    ];
    for (const [name, verifiers, user] of cases) assert.equal(await (await serve(verifiers)).userAt(name), user);
  });

  it("admits nobody for a look-up that found nobody, or was not awaited", async () => {
    for (const nobody of [undefined, null, false]) {
      const { userAt, errors } = await serve({ key: () => admit(nobody) });
      assert.deepEqual([await userAt("keyed"), errors], [401, []]);
    }
    const { userAt, errors } = await serve({ key: () => admit(Promise.reject(new Error("down"))) });
    assert.equal(await userAt("keyed"), 500);
    assert.match(errors[0].message, /await it first/);
  });

  it("denies any other object, and tells the log why, once and without the object", async () => {
    const answers = [{ password: "secret" }, { user: 1 }, JSON.parse(JSON.stringify(admit(1))), [admit(1)], "yes", 1];
    const { userAt, errors } = await serve({ key: () => answers.shift() });
    for (let count = 0; answers.length > 0; count++) assert.equal(await userAt(count % 2 ? "keyed" : "both"), 401);
    assert.deepEqual(
      errors.map(({ message }) => message),
      ["the verifier of key returned an object, which denies; return admit(user) or true to admit"],
    );
  });

  for (const compiler of COMPILERS) {
    it(`has it typed under ${compiler}`, async () => {
      const use = `import { admit, type Context, type Verifier } from "xidl-trait/runtime";
        import { type Claims, jwtVerifier } from "xidl-trait/runtime/jwt";
        import { createTestRouter, type TestApi, type TestSecurity } from "./test/index.js";
        interface User { name: string }
        interface State { tenant: string }
        const done = (_: unknown) => ({ status: 204 }) as const;
        const api: TestApi<State, User> = {
          keyed: (_, { user }) => done(user.name),
          both: (_, { user, state }) => done(user.name + state.tenant),
          fallback: (_, { user, auth }) => done(user.name + (auth.other ?? auth.key.length)),
          // @ts-expect-error: the caller may be anonymous
          optional: (_, { user }) => done(user.name),
          // @ts-expect-error: nobody is asked for credentials
          open: (_, { user }) => done(user.name),
        };
        declare function find(key: string): Promise<User | undefined>;
        const jwt = { issuer: "a", audience: "b", key: "c" };
        const security: TestSecurity<State, User> = {
          key: async (key) => admit(await find(key)),
          other: (name, { koa }) => koa.state.tenant === name && admit({ name }),
          token: jwtVerifier({ ...jwt, user: ({ sub = "" }, { koa }) => find(sub + koa.state.tenant) }),
        };
        createTestRouter(api, { security });
        createTestRouter<State, User>({ keyed: (_, { user }) => done(user.name) }, { security, partial: true });
        // @ts-expect-error: it does not say who
        createTestRouter(api, { security: { ...security, key: () => true } });
        // @ts-expect-error: nor does this
        createTestRouter(api, { security: { ...security, key: (key) => key === "k" }, partial: true });
        // @ts-expect-error: that is no User
        createTestRouter(api, { security: { ...security, key: () => admit({ id: 1 }) } });
        // @ts-expect-error: nor are claims
        createTestRouter(api, { security: { ...security, token: jwtVerifier(jwt) } });
        // @ts-expect-error: a user alone denies
        createTestRouter(api, { security: { ...security, key: (name) => ({ name }) } });

        class Keyed implements Partial<TestApi<State, User>> {
          keyed(_: object, { user }: Context<State, { key: string }, User>) { return done(user.name); }
        }
        createTestRouter(new Keyed(), { security, partial: true });
        // @ts-expect-error: the class needs a user
        createTestRouter(new Keyed(), { security: { ...security, key: () => true }, partial: true });

        declare const claimed: TestApi<State, Claims>;
        createTestRouter(claimed, { security: { key: jwtVerifier(jwt), other: () => false, token: jwtVerifier(jwt) } });

        // Without a User, all that compiled before does.
        declare const plain: TestApi;
        const yes: Verifier<string> = () => true;
        createTestRouter(plain, { security: { key: yes, other: () => admit(1), token: jwtVerifier(jwt) } });
        export const wrapped = async (...all: Parameters<typeof yes>): Promise<boolean> => await yes(...all);
        export const named: Verifier<string>[] = [admit, jwtVerifier(jwt)];
        declare const parts: Pick<Context, "state" | "signal" | "koa">;
        plain.keyed({}, { ...parts, auth: { key: "k" } });
        export interface Mine<S> extends Context<S> { more: 1 }`;
      assert.equal(await typecheck(await writeSpec(SPEC, {}, { "use.ts": use }), compiler), "");
    });
  }
});
