// Writes schemas/config.schema.json from the table of settings. Run it after `npm run build`.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CONFIG_FILE, SETTINGS } from "../dist/driver/settings.js";

const TEXT = { type: "string", minLength: 1 };
const FORMS = {
  text: TEXT,
  flag: { type: "boolean" },
  texts: { type: "array", items: TEXT },
  pairs: { type: "object", additionalProperties: { type: "string" } },
  seconds: { type: "number", exclusiveMinimum: 0, maximum: 86_400 },
};

/** In YAML, `3.1` without quotes is a number. */
const choices = (form, otherwise) => ({
  enum: [...form, ...form.map(Number).filter(Number.isFinite)],
  ...(otherwise === undefined && { default: form[0] }),
});

const definitions = Object.fromEntries(
  Object.entries(SETTINGS).map(([key, { form, help, otherwise }]) => [
    key,
    { description: help, ...(Array.isArray(form) ? choices(form, otherwise) : FORMS[form]) },
  ]),
);
const settings = Object.fromEntries(Object.keys(SETTINGS).map((key) => [key, { $ref: `#/definitions/${key}` }]));
const level = (own) => ({ type: "object", properties: { ...own, ...settings }, additionalProperties: false });
const list = (description, items) => ({ description, type: "array", minItems: 1, items });
const input = { description: "OpenAPI or IDL, as a URL or a path relative to this file", ...TEXT };
const targets = list("what to make of this spec, each with settings of its own", level({}));

// Draft 7 is the one that every editor knows.
export const configSchema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: CONFIG_FILE,
  ...level({
    $schema: TEXT,
    specs: list("the contracts", { anyOf: [input, { ...level({ input, targets }), required: ["input"] }] }),
  }),
  definitions,
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const path = new URL("../schemas/config.schema.json", import.meta.url);
  writeFileSync(path, `${JSON.stringify(configSchema, null, 2)}\n`);
}
