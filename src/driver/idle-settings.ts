import { langOf, type Settings, targetOptions } from "./settings.js";
import { isBuiltIn } from "./targets.js";

type Key = keyof Settings;

const CODE = ["koa", "jsonrpc"];
/** Stands for any language that is not built in. */
const PLUGIN = "a plugin";

/** The targets that heed each setting which not all of them do. */
const HEEDED_BY: Partial<Record<Key, readonly string[]>> = {
  server: CODE,
  client: CODE,
  types: CODE,
  style: CODE,
  int64: CODE,
  dates: CODE,
  validators: CODE,
  runtime: CODE,
  importExtension: CODE,
  transport: ["koa"],
  docs: ["koa"],
  outFile: ["openapi", "idl", "hir"],
  format: ["openapi"],
  openapiVersion: ["openapi"],
  update: ["openapi"],
  pluginOpt: [PLUGIN],
  pluginTimeout: [PLUGIN],
  pluginTransport: [PLUGIN],
};

/** Why a setting changes nothing in a job, if it does not, and what to do about that. */
export function idlenessOf(key: Key, settings: Settings): { reason: string; help: string } | undefined {
  const lang = langOf(settings);
  const heeding = HEEDED_BY[key];
  if (heeding && !heeding.includes(isBuiltIn(lang) ? lang : PLUGIN))
    return {
      reason: `with --lang ${lang}`,
      help: `remove it; it is for ${heeding.includes(PLUGIN) ? PLUGIN : `--lang ${heeding.join(" or ")}`}`,
    };
  if (lang === "openapi" && settings.update !== undefined && ["format", "outDir", "outFile"].includes(key))
    return { reason: "with --update", help: "remove it; the document keeps its place and its syntax" };
  if (key === "docs" && !targetOptions(settings, "", "").server)
    return { reason: "without the server", help: "remove it, or write the server too" };
  return undefined;
}
