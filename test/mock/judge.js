import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { load } from "xidl-trait";
import { MockServer } from "../../dist/mock/server.js";
import { send } from "../support/http.js";

// Holds the mock's answers against an OpenAPI document as it is written, with plain ajv and nothing of ours.

const pointer = (...keys) =>
  keys.map((key) => `/${encodeURIComponent(key.replace(/~/g, "~0").replace(/\//g, "~1"))}`).join("");
const essence = (type = "") => type.split(";")[0].trim().toLowerCase();
const isMediaType = (key) => /^[^\s/,]+\/[^\s/,]+$/.test(essence(key));
const inRange = (range, type) =>
  new RegExp(
    `^${essence(range)
      .replace(/[^\w*]/g, "\\$&")
      .replace(/\*/g, ".*")}$`,
  ).test(type);

/** Says in JSON Schema what OpenAPI's own keywords mean for a response. */
function asJsonSchema(_, value) {
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  const schema = { ...value };
  for (const key of ["id", "$id", "$schema"]) if (typeof schema[key] === "string") delete schema[key];
  for (const [flag, bound] of [
    ["exclusiveMinimum", "minimum"],
    ["exclusiveMaximum", "maximum"],
  ])
    if (typeof schema[flag] === "boolean") schema[flag] = schema[flag] ? schema[bound] : undefined;
  if (typeof schema.required === "boolean") delete schema.required;
  if (Array.isArray(schema.required))
    schema.required = schema.required.filter((name) => !schema.properties?.[name]?.writeOnly);
  // The tag picks the branch, whatever other branches the value fits.
  if (schema.discriminator && schema.oneOf) Object.assign(schema, { anyOf: schema.oneOf, oneOf: undefined });
  if (typeof schema.nullable !== "boolean") return schema;
  const { nullable, ...rest } = schema;
  // The properties stay in their place too, for a reference to one of them.
  return nullable ? { properties: rest.properties, if: { type: "null" }, else: rest } : rest;
}

class Judge {
  constructor(text) {
    this.document = JSON.parse(text);
    const Validator = /^3\.[12]/.test(this.document.openapi) ? Ajv2020 : Ajv;
    const options = { strict: false, validateSchema: false, logger: false, unicodeRegExp: false, formats: fullFormats };
    this.ajv = new Validator({ ...options, code: { optimize: false } }).addSchema(
      JSON.parse(text, asJsonSchema),
      "document",
    );
  }

  /** The value at a pointer, and the pointer, once references are followed. */
  follow(at) {
    const keys = at
      .split("/")
      .slice(1)
      .map((key) => decodeURIComponent(key).replace(/~1/g, "/").replace(/~0/g, "~"));
    const value = keys.reduce((holder, key) => holder?.[key], this.document);
    return value?.$ref?.startsWith("#") ? this.follow(value.$ref.slice(1)) : { value, at };
  }

  /** `undeclared` where the operation has nothing for the status, `fits`, `valid` if a schema says so, or the fault. */
  verdict(operation, { status, headers, text }) {
    const { responses = {}, produces = this.document.produces } = operation.value;
    const key = [`${status}`, `${String(status)[0]}XX`, "default"].find((it) => it in responses);
    if (key === undefined) return Object.keys(responses).length > 0 ? "undeclared" : "fits";
    const { value: response, at } = this.follow(operation.at + pointer("responses", key));
    for (const name of Object.keys(response.headers ?? {}))
      if (this.follow(at + pointer("headers", name)).value.required && !(name.toLowerCase() in headers))
        return `lacks the header ${name}`;
    const isSwagger = "swagger" in this.document;
    const swaggerTypes = () => (produces?.length > 0 ? produces : ["*/*"]);
    const types = isSwagger
      ? response.schema || response.examples
        ? swaggerTypes()
        : []
      : Object.keys(response.content ?? {});
    if (types.length === 0 || operation.at.endsWith("/head") || [204, 205, 304].includes(status))
      return text === "" ? "fits" : `has the undeclared body ${text}`;
    const sent = essence(headers["content-type"]);
    const type =
      types.find((it) => essence(it) === sent) ?? types.find((it) => inRange(isMediaType(it) ? it : "*/*", sent));
    if (type === undefined) return `has the undeclared media type ${sent}`;
    const schema = at + (isSwagger ? pointer("schema") : pointer("content", type, "schema"));
    const { value } = this.follow(schema);
    if (!/[/+]json$/.test(sent) || !value || value.type === "file" || value.format === "binary") return "fits";
    const validate = this.ajv.getSchema(`document#${schema}`);
    return validate(JSON.parse(text)) ? "valid" : `${this.ajv.errorsText(validate.errors)} in ${text.slice(0, 300)}`;
  }
}

/** A contract that takes any request, so that each of its responses can be asked for. */
function withoutDemands(hir) {
  const open = (operation) => ({ ...operation, parameters: [], body: undefined, security: [], signature: [] });
  return { ...hir, groups: hir.groups.map((group) => ({ ...group, operations: group.operations.map(open) })) };
}

const BAD_REQUESTS = [
  {},
  { headers: { accept: "x/y" } },
  { headers: { prefer: "example=none such" } },
  { headers: { "content-type": "application/json" }, body: "{" },
  { headers: { "content-type": "x/y" }, body: "x" },
];

/** Asks a JSON document's mock for every response, and sends it bad requests. Gives `{ asked, status, verdict }` for each. */
export async function judgeMock(file, mostOperations = Number.POSITIVE_INFINITY) {
  const judge = new Judge(readFileSync(file, "utf8"));
  const { hir } = await load(file, { inferIds: true });
  const server = new MockServer({ cors: true, log() {} });
  const { url, close } = await server.listen({ port: 0, host: "127.0.0.1" });
  const operations = Object.keys(judge.document.paths ?? {})
    .filter((path) => /^\/[^?#]*$/.test(path))
    .flatMap((path) =>
      ["get", "put", "post", "delete", "patch", "head"].map((method) => ({
        line: `${method.toUpperCase()} ${encodeURI(path.replace(/\{.*?\}/g, "77"))}`,
        ...judge.follow(judge.follow(pointer("paths", path)).at + pointer(method)),
      })),
    )
    .filter(({ value }) => value)
    .slice(0, mostOperations);
  const results = [];
  const ask = async (operation, kind, request) => {
    const answer = await send(url, operation.line, request).catch((error) => error);
    const verdict = answer instanceof Error ? answer.message : judge.verdict(operation, answer);
    const asked = `${operation.line} ${JSON.stringify(request)}`;
    results.push({ kind, asked, status: answer.status, reason: answer.headers?.["x-mock-reason"], verdict });
  };
  try {
    server.load({ hir: withoutDemands(hir) });
    for (const operation of operations) {
      const keys = Object.keys(operation.value.responses ?? {}).filter((key) => /^([2-5]|default)/.test(key));
      if (keys.length > 0) await ask(operation, "answer", {});
      for (const key of keys)
        await ask(operation, "answer", {
          headers: { prefer: `code=${key.replace("XX", "99").replace("default", "599")}` },
        });
    }
    for (const contract of [hir, { ...hir, groups: hir.groups.map(withoutSecurity) }]) {
      server.load({ hir: contract });
      for (const operation of operations) for (const request of BAD_REQUESTS) await ask(operation, "bad", request);
    }
  } finally {
    await close({ timeout: 0 });
  }
  return results;
}

function withoutSecurity(group) {
  return { ...group, operations: group.operations.map((operation) => ({ ...operation, security: [] })) };
}
