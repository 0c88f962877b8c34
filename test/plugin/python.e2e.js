import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { generate } from "xidl-trait";
import { withPath } from "../support/plugin.js";
import { folder, ROOT } from "../support/scratch.js";
import { loadSpec, openapi, ref } from "../support/specs.js";

/** Generates the module, imports it in Python, and gives what each expression prints. */
async function evaluate(spec, expressions, options) {
  const outDir = folder();
  await withPath(join(ROOT, "examples/python-plugin"), async () =>
    generate(await loadSpec(spec), { lang: "python", name: "ShopApi", outDir, ...options }),
  );
  const script = `from shop_api import *
from typing import get_type_hints
${expressions.map((expression) => `print(${expression})`).join("\n")}`;
  const output = execFileSync("python3", ["-c", script], { cwd: outDir, encoding: "utf8" });
  return output
    .replace(/typing\.|shop_api\.|<class '|'>/g, "")
    .trimEnd()
    .split("\n");
}

describe("the example plugin in Python", () => {
  it("writes the types and constants of IDL", async () => {
    const idl = `module shop {
      const uint64 MOST = 18446744073709551615;
      enum Size { small, large };
      struct Node { Size size; @optional sequence<Node> children; map<string, double> weights; };
    };`;
    assert.deepEqual(
      await evaluate(idl, ["shop_MOST + 1", "get_type_hints(ShopNode)", "set(ShopNode.__optional_keys__)"]),
      [
        "18446744073709551616",
        "{'size': Literal['small', 'large'], 'children': Optional[list[ShopNode]], 'weights': dict[str, float]}",
        "{'children'}",
      ],
    );
  });

  it("merges allOf, names inline objects and keeps any text as text, over TCP", async () => {
    const schemas = {
      None: {
        type: "object",
        description: '"""\nraise SystemExit(1)\r1/0\0',
        properties: { class: { enum: ["it's"] } },
      },
      Dog: {
        allOf: [
          ref("None"),
          { required: ["class"], properties: { owner: { properties: { "+1": { type: "integer" } } } } },
        ],
      },
    };
    const expressions = ["get_type_hints(Dog)", "get_type_hints(DogOwner)", "set(Dog.__required_keys__)", "None2"];
    assert.deepEqual(await evaluate(openapi({}, { schemas }), expressions, { pluginTransport: "tcp" }), [
      `{'class': Literal["it's"], 'owner': DogOwner}`,
      "{'+1': int}",
      "{'class'}",
      "None2",
    ]);
  });
});
