import { serve } from "xidl-trait/runtime";
import { Sampler } from "../../dist/mock/sampler.js";
import { startRouter } from "./module.js";

const GROUPS = { path: "path", query: "query", querystring: "query", header: "headers", cookie: "cookies" };
const STREAMS = ["ndjson", "json-seq", "sse", "events"];

/** Sends each operation a schema-valid request through the generated client. Gives those that do not reach its handler. */
export async function missedOperations(module, contract) {
  let reached;
  const router = startRouter(module, contract, (name) => {
    reached = name;
  });
  const { url, close } = await serve(router, { port: 0 });
  const credential = ({ scheme }) => (/^basic$/i.test(scheme ?? "") ? { username: "u", password: "p" } : "key");
  const auth = Object.fromEntries(
    Object.entries(contract.securitySchemes ?? {}).map(([name, it]) => [name, credential(it)]),
  );
  const client = new module.CorpusClient(url, { auth });
  const sampler = new Sampler(contract);
  const missed = [];
  for (const [name, operation] of Object.entries(contract.operations)) {
    reached = undefined;
    const answer = await client[name](sampleRequest(operation, sampler)).catch((error) => error);
    const why =
      answer instanceof Error ? `${answer.message} ${JSON.stringify(answer.details ?? "")}` : JSON.stringify(answer);
    if (reached !== name) missed.push(`${name}: ${reached ? `reached ${reached}` : why.slice(0, 300)}`);
  }
  await close({ timeout: 100 });
  return missed;
}

function sampleRequest({ parameters = [], body }, sampler) {
  const request = { path: {}, query: {}, headers: {}, cookies: {} };
  for (const { name, in: place, schema } of parameters.filter(({ required }) => required)) {
    request[GROUPS[place]][name] = sampler.sample(schema, { name: "sample" });
  }
  const [content] = body?.content ?? [];
  if (!content) return request;
  const schema = content.codec === "multipart" ? { type: "object", allOf: [content.schema ?? true] } : content.schema;
  const value = content.codec === "binary" ? "sample" : sampler.sample(schema, { lean: content.codec !== "form" });
  const contentType = content.mediaType.replace(/^\*\//, "application/").replace("/*", "/x-sample");
  return {
    ...request,
    body: STREAMS.includes(content.codec) ? [value] : value,
    ...(content.tagged && { contentType }),
  };
}
