import assert from "node:assert/strict";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { Channel } from "../../../dist/runtime/core/streams/channel.js";

describe("a channel", () => {
  it("loses nothing, holds little, and never leaves its reader waiting on a paused source", async () => {
    const steps = fc.array(fc.constantFrom("push", "push", "burst", "read", "read", "peek"), {
      maxLength: 40,
      size: "max",
    });
    const run = async (script, capacity, fails) => {
      const source = { paused: false, pause: () => Object.assign(source, { paused: true }) };
      source.resume = () => Object.assign(source, { paused: false });
      const channel = new Channel(source, capacity);
      const got = [];
      let [pushed, reader] = [0, undefined];
      const read = (work) => {
        reader ??= work().finally(() => {
          reader = undefined;
        });
      };
      for (const step of script) {
        if (step === "read") read(async () => got.push((await channel.next()).value));
        else if (step === "peek") read(() => channel.hasValues());
        // A source may go on for what it already has, as a parser does for the rest of a chunk.
        else if (!source.paused) for (let left = step === "burst" ? 3 : 1; left > 0; left--) channel.push(pushed++);
        await turn();
        assert.ok(!(reader && source.paused));
        assert.ok(pushed - got.length <= capacity + 3);
      }
      channel.push(pushed++);
      if (fails) channel.fail("cut");
      else channel.end();
      await reader;
      const rest = (async () => {
        for await (const value of channel) got.push(value);
      })();
      assert.deepEqual(
        [await rest.catch((error) => error), got, source.paused],
        [fails ? "cut" : undefined, [...Array(pushed).keys()], false],
      );
    };
    await fc.assert(fc.asyncProperty(steps, fc.integer({ min: 1, max: 4 }), fc.boolean(), run), {
      seed: 1,
      numRuns: 300,
    });
  });
});
