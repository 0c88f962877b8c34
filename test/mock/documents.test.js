import assert from "node:assert/strict";
import { basename } from "node:path";
import { EXAMPLE_FILES } from "../support/oas-examples.js";
import { judgeMock } from "./judge.js";

/** Their schemas have no value: a node that requires a parent, or a `oneOf` whose branches are the same. */
const IMPOSSIBLE = ["circular-request-bodies.json", "readme-legacy.json"];

describe("the mock of each JSON document in @readme/oas-examples", () => {
  const results = [];
  before(async function () {
    this.timeout(240_000);
    for (const file of EXAMPLE_FILES.filter((name) => name.endsWith(".json")))
      for (const result of await judgeMock(file)) results.push({ name: basename(file), ...result });
  });
  const failing = (list) => list.filter(({ verdict }) => !["valid", "fits"].includes(verdict));
  const hasNoValue = ({ name }) => IMPOSSIBLE.includes(name);

  it("gives each declared response as plain ajv would have it, or says that it has no value", () => {
    const answers = results.filter(({ kind }) => kind === "answer");
    assert.ok(answers.filter(({ verdict }) => verdict === "valid").length > 700);
    assert.deepEqual(
      failing(answers).filter((it) => !(hasNoValue(it) && it.status === 501 && /finds no value/.test(it.reason))),
      [],
    );
  });

  it("refuses with the declared response, wherever the status has one", () => {
    const refusals = results.filter((it) => it.kind === "bad" && it.verdict !== "undeclared" && !hasNoValue(it));
    assert.ok(refusals.filter(({ verdict, status }) => verdict === "valid" && status >= 400).length > 300);
    assert.deepEqual(failing(refusals), []);
  });
});
