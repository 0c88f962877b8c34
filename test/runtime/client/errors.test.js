import assert from "node:assert/strict";
import { inspect } from "node:util";
import { HttpError } from "xidl-trait/runtime";
import { describeClients } from "../../support/deployments.js";
import { fixture } from "../../support/fixture.js";
import { gives, integer } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

describeClients("the error of a call", () => {
  const start = fixture(openapi({ "/": gives("count", integer) }));
  /** The error for the answer of a gateway that stands before the router. */
  async function errorFor(status, type, body) {
    const gateway = (koa) => {
      Object.assign(koa, { status, body, type }).set({ "Retry-After": "30", "Set-Cookie": "sid=secret" });
    };
    const { client } = await start({}, { middleware: [gateway] });
    const error = await client.count().catch((thrown) => thrown);
    assert.ok(error instanceof HttpError);
    return error;
  }

  it("has the status, the headers and the parsed body of a response that is not declared", async () => {
    const { code, response } = await errorFor(429, "json", { limit: 10 });
    assert.deepEqual(
      [code, response.status, response.headers["retry-after"], response.body],
      [429, 429, "30", { limit: 10 }],
    );
  });

  it("has a body that is not JSON as text, or else as bytes", async () => {
    assert.equal((await errorFor(502, "html", "<h1>Down</h1>")).response.body, "<h1>Down</h1>");
    const { body } = (await errorFor(502, "image/png", Buffer.from([0xff, 0xfe, 0xfd]))).response;
    assert.deepEqual([...body], [0xff, 0xfe, 0xfd]);
  });

  it("has a declared response that cannot be read", async () => {
    const { message, response } = await errorFor(200, "json", "{");
    assert.match(message, /^invalid response/);
    assert.deepEqual([response.status, response.body], [200, "{"]);
  });

  it("keeps the response out of a log line", async () => {
    const error = await errorFor(429, "json", {});
    assert.doesNotMatch(inspect(error) + JSON.stringify(error), /secret/);
  });
});
