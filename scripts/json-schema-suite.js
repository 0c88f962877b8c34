// Runs the JSON Schema Test Suite through generated routers: each schema is a request body, each case a request.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { serve } from "xidl-trait/runtime";
import { send } from "../test/support/http.js";
import { importSpec } from "../test/support/module.js";
import { folder } from "../test/support/scratch.js";
import { content, openapi, operation } from "../test/support/specs.js";

/** What ajv passes by itself, as a share of the 1,219 cases of draft 2020-12. */
const GOAL = 1183 / 1219;

const [suite] = process.argv.slice(2);
if (!suite) {
  console.error("usage: npm run suite -- <folder with the suite's draft 2020-12 files>");
  process.exit(2);
}

/** The schema is a file of its own, so that `#` and `$id` mean what they do in the suite. */
async function start(schema, validateFormats) {
  const requestBody = { required: true, ...content({ $ref: "schema.json" }) };
  const path = folder({
    "api.json": openapi({ "/": { post: operation("check", { requestBody }) } }),
    "schema.json": JSON.stringify(schema),
  });
  const { createSuiteRouter } = await importSpec({ file: join(path, "api.json") }, { name: "Suite", client: false });
  return serve(createSuiteRouter({ check: () => ({ status: 204 }) }, { validateFormats }), { port: 0 });
}

/** The descriptions of the cases that fail, each with its reason. */
async function failuresOf({ schema, tests }, file) {
  let serving;
  try {
    // The suite expects `format` to be an annotation.
    serving = await start(schema, file !== "format.json");
  } catch (error) {
    return tests.map(({ description }) => `${description} (${error.diagnostics?.[0].message ?? error.stack})`);
  }
  const failures = [];
  for (const { description, data, valid } of tests) {
    const { status, body } = await send(serving.url, "POST /", { json: data });
    if (status !== (valid ? 204 : 400)) failures.push(`${description} (${body.msg ?? "accepted"})`);
  }
  await serving.close();
  return failures;
}

let [total, failed] = [0, 0];
for (const file of readdirSync(suite).filter((name) => name.endsWith(".json"))) {
  for (const group of JSON.parse(readFileSync(join(suite, file), "utf8"))) {
    const failures = await failuresOf(group, file);
    for (const failure of failures) console.log(`${file}: ${group.description}: ${failure}`);
    total += group.tests.length;
    failed += failures.length;
  }
}
console.log(`${total - failed} of ${total} cases pass`);
process.exitCode = (total - failed) / total >= GOAL ? 0 : 1;
