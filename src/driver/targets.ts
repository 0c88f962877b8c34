import type { Target } from "../targets/target.js";
import { langOf, type Settings } from "./settings.js";

/** Each loads on first use: the TypeScript printer alone takes longer than most runs. */
const BUILT_IN = new Map<string, () => Promise<Target>>([
  ["koa", async () => (await import("../targets/koa/index.js")).koaTarget],
  ["openapi", async () => (await import("../targets/openapi/index.js")).openApiTarget],
  ["idl", formattedIdl],
  ["hir", async () => (await import("../targets/hir.js")).hirTarget],
  ["jsonrpc", async () => (await import("../targets/jsonrpc/index.js")).jsonRpcTarget],
]);

/** The writer chooses the words and the formatter lays them out, so what we write is in the style of `fmt`. */
async function formattedIdl(): Promise<Target> {
  const [{ idlTarget }, { formatWritten }] = await Promise.all([
    import("../targets/idl/index.js"),
    import("../format/index.js"),
  ]);
  return async (...given) =>
    (await idlTarget(...given)).map((file) => ({ ...file, filecontent: formatWritten(file.filecontent) }));
}

export function isBuiltIn(lang: string): boolean {
  return BUILT_IN.has(lang);
}

/** Whether a target writes the contract itself out again. */
export function isConversion(lang: string): boolean {
  return lang === "openapi" || lang === "idl";
}

/** Whether a target may refuse a part of a contract or warn of one, and so needs its places. */
export function needsPlaces(settings: Settings): boolean {
  return (
    langOf(settings) === "jsonrpc" ||
    (langOf(settings) === "openapi" && (settings.openapiVersion ?? settings.update) !== undefined)
  );
}

/** A built-in target or, for any other name, the plugin `xidl-<lang>`. */
export async function findTarget(lang: string, settings: Settings): Promise<Target> {
  return BUILT_IN.get(lang)?.() ?? (await import("./plugin/host.js")).pluginTarget(lang, settings);
}
