import assert from "node:assert/strict";
import { generate } from "xidl-trait";
import { fixture } from "../../support/fixture.js";
import { INHERITED, inheritanceSpec } from "../../support/producers.js";
import { folder } from "../../support/scratch.js";
import { loadSpec } from "../../support/specs.js";
import { tripFault } from "../../support/trips.js";
import { typecheck } from "../../support/typecheck.js";

const USAGE = `import type { Dog, Figure, Job, Payment, Plant, Vehicle } from "./test/index.js";
export const last4 = (pay: Payment): string | undefined => (pay.kind === "Card" ? pay.last4 : undefined);
export const doors = (it: Vehicle): number | undefined => (it.$type === "car" ? it.doors : undefined);
export const acorns = (it: Plant): number | undefined => (it.kind === "oak" ? it.acorns : undefined);
export const from = (it: Job): string | undefined => (it.type === "copy" ? it.from : undefined);
export const side = (it: Figure): number | undefined => (it.$type === "square" ? it.side : undefined);
export const dog: Dog = { name: "a", bark: true, pups: [{ name: "b", bark: false }] };
// @ts-expect-error A bike has no doors.
export const misspelt = (it: Vehicle): unknown => it.$type === "bike" && it.doors;
`;

describe("inheritance as producers write it", () => {
  const start = fixture(inheritanceSpec);

  for (const [name, { valid, invalid }] of Object.entries(INHERITED)) {
    it(`admits just the values of ${name}`, async () => {
      const { handed, refusal } = await start();
      for (const json of valid) assert.deepEqual(await handed(`POST /${name}`, { json }), { body: json });
      for (const [json, why] of invalid) assert.equal(await refusal(`POST /${name}`, { json }), `400 body ${why}`);
    });
  }

  it("narrows by its tag", async () => {
    const { files } = await generate(await loadSpec(inheritanceSpec));
    const written = Object.fromEntries(files.map(({ filename, filecontent }) => [filename, filecontent]));
    assert.equal(await typecheck(folder({ ...written, "usage.ts": USAGE })), "");
  });

  it("is warned of where closed parts are merged, and stays as written in a round trip", async () => {
    const loaded = await loadSpec(inheritanceSpec);
    assert.deepEqual(
      loaded.diagnostics.map(({ code, place }) => `${code} ${place.excerpt.trim()}`),
      ["Dog", "Puppy", "Circle", "Square"].map((name) => `closed-parts "${name}": {`),
    );
    assert.equal(await tripFault(loaded, "idl"), undefined);
  });
});
