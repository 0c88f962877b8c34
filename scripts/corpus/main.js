// npm run corpus -- [--fresh] [--failed] [--only <text>] [--steps types,validators,requests,trip] [--jobs <n>]
import { fork } from "node:child_process";
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { apiFolder, CORPUS } from "./source.js";

const BATCH = { bytes: 6_000_000, documents: 40 };
const LEAST_REACHED = 200;
const KNOWN_FAULTS = JSON.parse(readFileSync(new URL("known-faults.json", import.meta.url), "utf8"));

const { values: options } = parseArgs({
  options: {
    fresh: { type: "boolean" },
    failed: { type: "boolean" },
    only: { type: "string", default: "" },
    steps: { type: "string", default: "types,validators,requests,trip" },
    jobs: { type: "string", default: String(availableParallelism()) },
  },
});
const folder = apiFolder();
const log = join(CORPUS, `results-${options.steps.replaceAll(",", "-")}.jsonl`);
if (options.fresh) rmSync(log, { force: true });
const earlier = existsSync(log)
  ? readFileSync(log, "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  : [];
const results = new Map(earlier.map((result) => [result.name, result]));
const names = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".json") && name.includes(options.only))
  .sort();

function inBatches(list) {
  const batches = [];
  let bytes = Infinity;
  for (const name of list) {
    const { size } = statSync(join(folder, name));
    const isFull = bytes + size > BATCH.bytes || batches.at(-1).length >= BATCH.documents;
    if (isFull) batches.push([]);
    bytes = isFull ? size : bytes + size;
    batches.at(-1).push(name);
  }
  return batches;
}

/** A batch whose process dies is run again one by one, so that the crash is pinned on its document. */
async function run(batch) {
  const found = await new Promise((resolve) => {
    const worker = fork(new URL("worker.js", import.meta.url), [options.steps, ...batch], {
      execArgv: ["--max-old-space-size=8192"],
    });
    worker.on("message", resolve).on("close", () => resolve(undefined));
  });
  if (found || batch.length === 1) return found ?? [{ name: batch[0], faults: { crash: "the process died" } }];
  const singly = [];
  for (const name of batch) singly.push(...(await run([name])));
  return singly;
}

const isDue = (name) => !results.has(name) || (options.failed && Object.keys(results.get(name).faults).length > 0);
const due = names.filter(isDue);
const pending = inBatches(due);
let done = names.length - due.length;
await Promise.all(
  Array.from({ length: Number(options.jobs) }, async () => {
    for (let batch = pending.shift(); batch; batch = pending.shift()) {
      for (const result of await run(batch)) {
        results.set(result.name, result);
        appendFileSync(log, `${JSON.stringify(result)}\n`);
      }
      done += batch.length;
      console.error(`${done} of ${names.length}`);
    }
  }),
);

const all = names.map((name) => results.get(name));
const problems = all.flatMap(({ name, faults: { requests: _, ...faults } }) => {
  const known = KNOWN_FAULTS[name];
  if (known && Object.keys(faults).length === 0) return `${name} passes, but is listed in known-faults.json`;
  return Object.entries(faults).flatMap(([step, fault]) =>
    known?.step === step ? [] : `${name} fails at ${step}: ${fault}`,
  );
});
const passing = (...steps) =>
  all.filter(({ faults }) => ![...steps, "generate", "crash"].some((step) => faults[step])).length;
const sum = (key) => all.reduce((total, result) => total + (result[key] ?? 0), 0);
console.log(`of ${all.length} documents, with the steps ${options.steps}:`);
const report = (step, line) => options.steps.includes(step) && console.log(`  ${line}`);
report("types", `${passing("types", "start", "validators")} generate, type-check, start and compile every validator`);
report("trip", `${passing("trip")} come back from IDL unchanged`);
report("requests", `${passing("start", "requests")} have every operation reached by a sample request`);
report(
  "requests",
  `${sum("operations") - sum("missed")} of ${sum("operations")} operations are reached; ${log} has the rest`,
);
if (options.only === "" && passing("start", "requests") < LEAST_REACHED)
  problems.push(`fewer than ${LEAST_REACHED} are reached whole`);
for (const problem of problems) console.log(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
