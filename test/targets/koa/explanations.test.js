import assert from "node:assert/strict";
import { hoversIn } from "../../support/hover.js";
import { writeSpec } from "../../support/module.js";
import { answer, get, object, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";
import { ALL_COMPILERS, typecheck } from "../../support/typecheck.js";

const [pet, problem] = [answer(object({ name: string }, ["name"])), answer(object({ message: string }, ["message"]))];
const SPEC = openapi(
  {
    "/a": get("getPet", [], { tags: ["pets"], responses: { 200: pet, 404: problem, default: problem } }),
    "/b": get("findPet", [], {
      tags: ["pets"],
      responses: { 200: pet, 404: pet, "4XX": problem, "5XX": pet, default: pet },
    }),
    "/c": get("logOut", [], { tags: ["users"], security: [{ token: [] }] }),
  },
  { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
);
const HEAD = `import * as api from "./test/index.js";
declare const all: api.TestApi;
export const { getPet, findPet, logOut } = all, security = { token: () => true };\n`;

const MISSING = /Property 'findPet' is missing/;
/** A mistake, and what the compiler says of it. */
const MISTAKES = [
  ["api.createTestRouter({ getPet, logOut }, { security })", MISSING],
  ["api.createTestRouter({ getPet, logOut }, { security: { token: (token) => token === '' }, strict: true })", MISSING],
  ["api.createTestRouter<{ id: string }>({ getPet, logOut }, { security })", MISSING],
  ["api.createTestRouter({ getPet }, { security, operations: { logOut: { partial: 'skip' } } })", MISSING],
  ["api.createPetsRouter({ getPet }, { undeclaredProperties: 'drop' })", MISSING],
  ["api.createPetsRouter({ getPet })", MISSING],
  ["api.createPetsRouter({ getPet, findPets: findPet }, {})", /Did you mean to write 'findPet'/],
  ["api.createTestRouter(all, { strict: true })", /Property 'security' is missing/],
  ["api.createPetsRouter({ findPet, getPet: async () => ({ status: 200, body: { name: 1 } }) }, {})", /'body.name'/],
  [
    "export const a: api.TestApi['getPet'] = async () => ({ status: 500, body: { text: '' } })",
    /StatusExcept<200 \| 404>/,
  ],
  ["export const a: api.FindPetResponse = { status: 600, body: { name: '' } }", /StatusInExcept<4, 404>/],
];

describe("the compiler's error", () => {
  for (const compiler of ALL_COMPILERS) {
    it(`names the mistake, and neither \`partial\` nor hundreds of statuses, under ${compiler}`, async () => {
      const files = MISTAKES.map(([text], index) => [`m${String(index).padStart(2, "0")}.ts`, HEAD + text]);
      const output = await typecheck(await writeSpec(SPEC, {}, Object.fromEntries(files)), compiler);
      // After a call fails, the compiler also finds no type for the parameters of its later callbacks.
      const errors = output
        .trim()
        .split(/\n(?=\S)/)
        .filter((error) => !error.includes("TS7006"));
      assert.equal(errors.length, MISTAKES.length, output);
      for (const [index, [, expected]] of MISTAKES.entries()) {
        assert.match(errors[index], expected);
        assert.doesNotMatch(errors[index], /'partial'|Overload \d|\d{3} more/);
      }
    });
  }
});

describe("a hover", () => {
  it("says what a router's factory does, with each overload", async () => {
    const uses = [
      "createTestRouter;",
      "createTestRouter(all, { security })",
      "createTestRouter({}, { security, partial: true })",
      "createTestRouter({}, { partial: 'skip' })",
      "createPetsRouter(all)",
    ];
    const path = await writeSpec(SPEC, {}, { "use.ts": HEAD + uses.map((use) => `api.${use}`).join("\n") });
    const hover = hoversIn(path, "use.ts");
    for (const use of uses)
      assert.match(hover(use), /^Creates a Koa router for the operations of `\w+Api`\. It validates/);
  });

  it("says what a JSON-RPC server's factory does", async () => {
    const use = 'import { createCalcServer } from "./test.jsonrpc.js";';
    const path = await writeSpec("interface Calc { long add(long a); };", { lang: "jsonrpc" }, { "use.ts": use });
    assert.match(hoversIn(path, "use.ts")("createCalcServer"), /^Creates a JSON-RPC server/);
  });
});
