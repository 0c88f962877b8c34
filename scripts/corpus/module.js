import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { HttpError } from "xidl-trait/runtime";
import { fullEngine } from "../../dist/runtime/core/schema/modules/all.js";
import { childrenOf } from "../../dist/runtime/core/schema/schema-object.js";
import { asJavaScript } from "../../test/support/javascript.js";
import { folder } from "../../test/support/scratch.js";

/** Imports the files of a module named `Corpus`. Its contracts are those of the API and of its webhooks. */
export async function importModule(files) {
  const path = folder(asJavaScript(files));
  const part = (name) => import(pathToFileURL(join(path, "corpus", name)));
  const { contract, webhooks } = await part("schemas.js");
  return {
    module: await part("index.js"),
    validators: Object.values(await part("validators.js")).filter((it) => it.safeParse),
    contracts: webhooks ? [contract, webhooks] : [contract],
  };
}

export function compileValidators(contract) {
  const { checker } = fullEngine(contract);
  const holders = Object.values(contract.operations).flatMap(({ parameters = [], body, responses }) => [
    ...parameters,
    ...[body, ...Object.values(responses)].flatMap((message) => [
      ...(message?.headers ?? []),
      ...(message?.content ?? []),
    ]),
  ]);
  // The engine compiles a property's schema on first use, so each nested schema is asked for here.
  const schemas = new Set([...Object.values(contract.schemas), ...holders.map((it) => it.schema ?? true)]);
  for (const schema of schemas) {
    checker.of(schema);
    for (const child of childrenOf(schema)) schemas.add(child);
  }
}

/** A router whose every handler reports its name, and whose verifiers admit any credential. */
export function startRouter(module, contract, onCall = () => {}) {
  const handler = (name) => () => {
    onCall(name);
    throw new HttpError(418);
  };
  const api = Object.fromEntries(Object.keys(contract.operations).map((name) => [name, handler(name)]));
  const security = Object.fromEntries(Object.keys(contract.securitySchemes ?? {}).map((name) => [name, () => true]));
  return module.createCorpusRouter(api, { security });
}
