// Takes a batch of documents through every step, and sends the parent one result for each.
import { join } from "node:path";
import { generate, load } from "xidl-trait";
import { enumAgreement } from "../../test/support/enum-agreement.js";
import { folder, writeFiles } from "../../test/support/scratch.js";
import { convert, firstDifference } from "../../test/support/trips.js";
import { typecheck } from "../../test/support/typecheck.js";
import { compileValidators, importModule, startRouter } from "./module.js";
import { missedOperations } from "./requests.js";
import { apiFolder } from "./source.js";

const [stepList, ...names] = process.argv.slice(2);
const steps = stepList.split(",");
const sources = folder();

async function checkTrip(loaded) {
  const idl = await convert(loaded, "idl");
  const difference =
    firstDifference(loaded.hir, idl.hir) ?? firstDifference(loaded.hir, (await convert(idl, "openapi")).hir);
  if (difference) throw new Error(difference);
}

async function examine(name, index) {
  const faults = {};
  const attempt = async (step, work) => {
    try {
      return await work();
    } catch (error) {
      const [first] = error.diagnostics?.filter(({ severity }) => severity === "error") ?? [];
      faults[step] = first
        ? `${first.code}: ${first.message} | ${first.place?.excerpt.trim()}`
        : error.stack.slice(0, 700);
      return undefined;
    }
  };
  const loaded = await attempt("generate", () => load(join(apiFolder(), name), { inferIds: true, name: "Corpus" }));
  if (loaded && steps.includes("trip")) await attempt("trip", () => checkTrip(loaded));
  const needsCode = steps.some((step) => step !== "trip");
  const { files } =
    (loaded && needsCode && (await attempt("generate", () => generate(loaded, { validators: true })))) || {};
  if (!files) return { name, faults };
  if (steps.includes("types")) {
    const checked = [...files, ...enumAgreement(files)];
    writeFiles(join(sources, index), Object.fromEntries(checked.map((it) => [it.filename, it.filecontent])));
  }
  const started = await attempt("start", async () => {
    const { module, contracts, validators } = await importModule(files);
    startRouter(module, contracts[0]);
    return { module, contracts, validators };
  });
  if (!started) return { name, faults };
  const [contract] = started.contracts;
  if (steps.includes("validators")) {
    await attempt("validators", () => {
      started.contracts.forEach(compileValidators);
      for (const validator of started.validators) validator.safeParse({});
    });
  }
  const missed = steps.includes("requests")
    ? await attempt("requests", () => missedOperations(started.module, contract))
    : [];
  if (missed?.length > 0) faults.requests = missed;
  return { name, faults, operations: Object.keys(contract.operations).length, missed: missed?.length };
}

const results = [];
for (const [index, name] of names.entries()) results.push(await examine(name, String(index)));
if (steps.includes("types") && results.some(({ faults }) => !faults.generate)) {
  for (const line of (await typecheck(sources)).split("\n").filter((text) => /^\S/.test(text))) {
    const blamed = results[Number.parseInt(line, 10)];
    for (const { faults } of blamed ? [blamed] : results) faults.types ??= line.slice(0, 400);
  }
}
process.send(results, () => process.exit());
