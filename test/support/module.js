import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { generate } from "xidl-trait";
import { serve } from "xidl-trait/runtime";
import { asJavaScript } from "./javascript.js";
import { folder } from "./scratch.js";
import { loadSpec } from "./specs.js";

/** Generates a spec, and imports the module. `options` are those of `generate`. */
export async function importSpec(spec, options) {
  return import(await compileSpec(spec, options));
}

/** Generates a spec as JavaScript, and gives the module's URL. */
export async function compileSpec(spec, options = {}) {
  const { files } = await generate(await loadSpec(spec, options), options);
  const path = folder(asJavaScript(files));
  const [{ filename }] = files;
  const entry = filename.endsWith(".jsonrpc.ts")
    ? filename.replace(/\.ts$/, ".js")
    : join(dirname(filename), "index.js");
  return pathToFileURL(join(path, entry)).href;
}

/** Generates a spec as the module `Test`, and gives a folder that has its TypeScript under `test/`. */
export async function writeSpec(spec, options, more = {}) {
  const { files } = await generate(await loadSpec(spec, options), { name: "Test", ...options });
  return folder({ ...Object.fromEntries(files.map((file) => [file.filename, file.filecontent])), ...more });
}

const running = [];

/** Serves routers on loopback until the test ends. */
export async function listen(routers, options) {
  return closeWithTest(await serve(routers, { port: 0, ...options }));
}

export function closeWithTest(server) {
  running.push(server);
  return server;
}

export async function closeServers() {
  await Promise.all(running.splice(0).map((serving) => serving.close({ timeout: 0 })));
}

/** Serves `api` through the generated router until the test ends. Gives the URL, the module and a client. */
export async function serveSpec(spec, api, { generate: settings, client, ...routerOptions } = {}) {
  const module = await importSpec(spec, { name: "Test", ...settings });
  const { url, close } = await listen(module.createTestRouter(api, routerOptions));
  return { url, close, module, client: module.TestClient && new module.TestClient(url, client) };
}
