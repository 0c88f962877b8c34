import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { z } from "zod";
import { ORDER, orders } from "./api.js";
import { inTurn, table } from "./measure.js";
import { buildModule } from "./modules.js";

const SIGNUP = {
  type: "object",
  required: ["name", "email"],
  properties: {
    name: { type: "string", minLength: 1, maxLength: 50 },
    email: { type: "string", pattern: "^\\S+@\\S+$" },
    age: { type: "integer", minimum: 0 },
    tags: { type: "array", items: { type: "string" } },
  },
};
const SCHEMAS = { Signup: SIGNUP, Orders: { type: "array", items: ORDER } };

const count = z.int().min(0);
const text = z.string().optional();
const ZOD = {
  Signup: z.object({
    name: z.string().min(1).max(50),
    email: z.string().regex(/^\S+@\S+$/u),
    age: count.optional(),
    tags: z.array(z.string()).optional(),
  }),
  Orders: z.array(
    z.object({
      id: count,
      status: z.enum(["open", "paid", "sent"]),
      note: z.string().max(200).optional(),
      customer: z
        .object({
          id: count,
          name: z.string(),
          address: z.object({ street: z.string(), city: z.string(), zip: text }).optional(),
        })
        .optional(),
      lines: z.array(z.object({ sku: z.string(), count, price: z.number().optional() })).optional(),
      tags: z.array(z.string()).optional(),
    }),
  ),
};

const signup = { name: "Ada", email: "ada@example.com", age: 36, tags: ["x", "y"] };
const CASES = [
  { name: "A small object", type: "Signup", value: signup, calls: 200_000 },
  {
    name: "The same, with two errors",
    type: "Signup",
    value: { ...signup, name: "", age: -1 },
    calls: 20_000,
    isValid: false,
  },
  { name: "100 nested rows", type: "Orders", value: orders(100), calls: 500 },
];

export async function run({ runs }) {
  const document = {
    openapi: "3.1.0",
    info: { title: "Bench", version: "1" },
    paths: {},
    components: { schemas: SCHEMAS },
  };
  const path = await buildModule("validators", document, { types: true, validators: true });
  const validators = await import(pathToFileURL(join(path, "validators.js")));
  const rows = [];
  for (const { name, type, value, calls, isValid = true } of CASES) {
    const parsed = JSON.parse(JSON.stringify(value));
    const timed = (validate) => () => {
      const start = performance.now();
      for (let call = 0; call < calls; call++) if (validate(parsed) !== isValid) assert.fail(name);
      return { time: ((performance.now() - start) * 1000) / calls };
    };
    const contenders = {
      ours: timed((it) => validators[`${type}Schema`].safeParse(it).success),
      // zod builds its list of issues when `error` is read.
      zod: timed((it) => ZOD[type].safeParse(it).error === undefined),
      ajv: timed(new Ajv({ allErrors: true }).compile(SCHEMAS[type])),
    };
    await inTurn(contenders, 2);
    const result = await inTurn(contenders, runs);
    const times = Object.keys(contenders).map((it) => `${result[it].time.toPrecision(3)} µs`);
    rows.push([name, ...times, result.ratio("ours", "zod", "time")]);
  }
  table("Validating: time for one value", ["Value", "`safeParse`", "zod 4", "ajv, compiled", "Share of zod's"], rows);
}
