import assert from "node:assert/strict";
import { describeClients } from "../../support/deployments.js";
import { importSpec, listen } from "../../support/module.js";
import { integer, object, post, string } from "../../support/schemas.js";
import { openapi, ref } from "../../support/specs.js";

const Pet = object({ id: { ...integer, readOnly: true }, secret: { ...string, writeOnly: true } }, ["id"]);
const callbacks = { done: { "{$request.body#/url}": post("jobDone", object({ job: integer }, ["job"])) } };
const spec = openapi(
  { "/jobs": post("addJob", object({ url: string }), undefined, { callbacks }) },
  { schemas: { Pet }, securitySchemes: { key: { type: "apiKey", in: "header", name: "X-Key" } } },
  { webhooks: { newPet: post("petAdded", ref("Pet"), undefined, { security: [{ key: [] }] }) } },
);

describeClients("webhooks and callbacks", ({ transport }) => {
  it("go from their client to their router, with the values that the API sends out", async () => {
    const { createTestWebhooksRouter, TestWebhooksClient } = await importSpec(spec, { name: "Test", transport });
    const bodies = [];
    const note = ({ body }) => bodies.push(body) && { status: 204 };
    const router = createTestWebhooksRouter(
      { petAdded: note, jobDone: note },
      { security: { key: (key) => key === "k" } },
    );
    const { url } = await listen(router);
    const client = new TestWebhooksClient({ auth: { key: "k" } });

    await client.petAdded(`${url}/newPet`, { body: { id: 1, secret: "s" } });
    await client.jobDone(`${url}/addJob/done?token=1`, { body: { job: 2 } });
    assert.deepEqual(bodies, [{ id: 1 }, { job: 2 }]);
    await assert.rejects(client.jobDone(`${url}/addJob/done`, { body: {} }), { code: 400 });
    await assert.rejects(new TestWebhooksClient().petAdded(`${url}/newPet`, { body: { id: 1 } }), { code: 401 });
    await assert.rejects(client.jobDone("file:///hook", { body: { job: 2 } }), /not an http or https URL/);
  });
});
