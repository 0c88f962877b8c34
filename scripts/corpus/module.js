import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { HttpError } from "xidl-trait/runtime";
import { compiledSet } from "../../dist/runtime/core/values/compiled.js";
import { asJavaScript } from "../../test/support/javascript.js";
import { folder } from "../../test/support/scratch.js";

/** Imports the files of a module named `Corpus`. Its contracts are those of the API and of its webhooks. */
export async function importModule(files) {
  const path = folder(asJavaScript(files));
  const part = (name) => import(pathToFileURL(join(path, "corpus", name)));
  const { contract, webhooks } = await part("schemas.js");
  return {
    module: await part("index.js"),
    contracts: webhooks ? [contract, webhooks] : [contract],
  };
}

export function compileValidators(contract) {
  const { checker } = compiledSet(contract);
  const holders = Object.values(contract.operations).flatMap(({ parameters = [], body, responses }) => [
    ...parameters,
    ...[body, ...Object.values(responses)].flatMap((message) => [
      ...(message?.headers ?? []),
      ...(message?.content ?? []),
    ]),
  ]);
  for (const schema of [...Object.values(contract.schemas), ...holders.map((it) => it.schema ?? true)])
    checker.validator(schema);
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
