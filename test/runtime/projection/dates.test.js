import assert from "node:assert/strict";
import fc from "fast-check";
import { DATED, MEDIA_TYPES } from "../../support/dated.js";
import { describeClients } from "../../support/deployments.js";
import { all, fixture } from "../../support/fixture.js";

const start = fixture(DATED, { dates: "date" });
const plain = fixture(DATED);
const TEXT = "2024-05-17T09:30:00.123Z";
const at = new Date(TEXT);
const invalid = new Date(Number.NaN);

/** Serves handlers that note what they get, and return it. */
async function echoing(options) {
  const seen = [];
  const echo = ({ body }) => ({ status: 200, body: seen[seen.push(body) - 1] });
  const names = ["mixed", "text", "items", ...MEDIA_TYPES.map((_, index) => `echo${index}`)];
  return { seen, ...(await start(Object.fromEntries(names.map((name) => [name, echo])), options)) };
}

describeClients("--dates date", () => {
  MEDIA_TYPES.forEach((type, index) => {
    it(`gives Dates on both ends of ${type}`, async () => {
      const { client, seen } = await echoing({ validateResponses: true });
      const body = { at, day: "2024-05-17", again: [at, new Date(0)] };
      assert.deepEqual([(await client[`echo${index}`]({ body })).body, seen], [body, [body]]);
    });
  });

  it("gives them in unions, maps and merged types, and nowhere else", async () => {
    const { client, seen } = await echoing({ validateResponses: true });
    for (const body of [
      { until: at, either: at, stamp: at, byName: { a: at }, event: { kind: "a", at }, narrowed: { at }, text: at },
      { until: null, either: "soon", stamp: "2024-05-17", event: { kind: "b", at: TEXT }, any: TEXT },
      { chosen: { kind: "b", at: TEXT } },
      { chosen: { kind: "a", at }, matched: { xAt: at }, stamp: 7, fixed: "2000-01-01T00:00:00Z" },
    ])
      assert.deepEqual([(await client.mixed({ body })).body, seen.pop()], [body, body]);
    assert.deepEqual((await client.text({ body: at })).body, at);
  });

  it("gives them in parameters and headers, and for a default that is a date", async () => {
    let handed;
    const find = (request) => {
      handed = request;
      return { status: 204, headers: { "X-At": at } };
    };
    const { client } = await start({ find }, { validateResponses: true });
    const request = { path: { at }, query: { among: [at, at] }, headers: { "X-At": at }, cookies: { seen: at } };
    assert.deepEqual(await client.find(request), { status: 204, headers: { "X-At": at } });
    assert.deepEqual(handed, { ...request, query: { ...request.query, from: new Date("2000-01-01T00:00:00Z") } });
  });

  it("gives them in streams and WebSockets", async () => {
    assert.deepEqual(await all((await (await echoing()).client.items({ body: [{ at }] })).body), [{ at }]);
    const { client } = await start({ events: () => ({ status: 200, body: [{ data: { at } }] }) });
    assert.deepEqual(await all((await client.events()).body), [{ data: { at } }]);
    const idl =
      'interface Clock { @bidi_stream void later(@format("date-time") string at, @format("date-time") out string next); };';
    async function* later({ body }) {
      for await (const item of body) yield { next: new Date(item.at.getTime() + 1) };
    }
    const clock = await fixture(idl, { dates: "date" })({ later });
    assert.deepEqual(await all(clock.client.later({ body: [{ at: new Date(1) }] })), [{ next: new Date(2) }]);
  });

  it("reads each spelling that the format admits", async () => {
    const { ask } = await echoing();
    for (const [text, sent] of Object.entries({
      "2024-05-17t11:30:00.1239999+02:00": TEXT,
      "2024-05-17 08:00:00.123-0130": TEXT,
      "2024-05-17T10:30:00.123+01": TEXT,
      "0001-01-01T00:00:00.5z": "0001-01-01T00:00:00.500Z",
      "2016-12-31T23:59:60Z": "2017-01-01T00:00:00.000Z",
    }))
      assert.deepEqual((await ask("POST /0", { json: { at: text } })).body, { at: sent });
  });

  it("keeps any instant that RFC 3339 can say", async () => {
    const range = { min: new Date("0000-01-01T00:00:00Z"), max: new Date("9999-12-31T23:59:59.999Z") };
    const again = fc.sample(fc.date({ ...range, noInvalidDate: true }), { seed: 1, numRuns: 2000 });
    assert.deepEqual((await (await echoing()).client.echo0({ body: { at, again } })).body.again, again);
  });

  it("refuses text that is no date, whatever becomes of the format", async () => {
    for (const options of [
      {},
      { lenient: true },
      { validateFormats: false },
      { formats: { "date-time": () => true } },
    ]) {
      const { refusal } = await echoing(options);
      for (const text of ["soon", "2023-02-29T00:00:00Z", "2024-05-17T24:59:00+01:00", "2024-05-17T09:60:00Z", "1"]) {
        assert.match(await refusal("POST /0", { json: { at: text } }), /^400 body \/at must /);
        assert.match(await refusal(`GET /find/${encodeURIComponent(text)}`), /^400 path \/at must /);
      }
    }
  });

  it("takes a time without a zone for UTC under lenient", async () => {
    const { ask } = await echoing({ lenient: true });
    assert.equal((await ask("POST /0", { json: { at: "2024-05-17T09:30" } })).body.at, "2024-05-17T09:30:00.000Z");
  });

  it("never sends an invalid Date as null", async () => {
    for (const body of [{ until: invalid }, { any: [{ deep: invalid }] }, { extra: { toJSON: () => invalid } }]) {
      const { ask, errors, client } = await start({ mixed: () => ({ status: 200, body }) });
      assert.equal((await ask("POST /mixed", { json: {} })).status, 500);
      assert.match(errors[0].message, /^the response of mixed does not fit the contract: body \/\S+ is an? .*Date/);
      await assert.rejects(client.mixed({ body }), /^TypeError: the request of mixed .* is an? .*Date/);
    }
    const { client, ask, errors } = await start({ find: () => ({ status: 204, headers: { "X-At": invalid } }) });
    await assert.rejects(client.find({ path: { at: invalid } }), /: at is an invalid Date$/);
    assert.equal((await ask(`GET /find/${TEXT}`)).status, 500);
    assert.match(errors[0].message, /: X-At is an invalid Date$/);
    for (const index of MEDIA_TYPES.keys())
      await assert.rejects(client[`echo${index}`]({ body: { at: invalid } }), /body \/at is an invalid Date$/);
  });

  it("has a client refuse a response whose date it cannot read", async () => {
    const echo0 = () => ({ status: 200, body: { at: "soon" } });
    const { url } = await plain({ echo0, find: () => ({ status: 204, headers: { "X-At": "soon" } }) });
    const client = new (await start.load()).TestClient(url);
    await assert.rejects(client.echo0({ body: { at } }), /invalid response: body \/at must be a date/);
    await assert.rejects(client.find({ path: { at } }), /invalid response: header \/X-At must be a date/);
  });

  it("is off by default", async () => {
    assert.deepEqual((await (await plain()).handed(`GET /find/${TEXT}`)).path, { at: TEXT });
  });
});
