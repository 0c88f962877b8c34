import type { IdlOptions } from "../readers/idl/index.js";
import type { ReachOptions } from "../readers/openapi/reach.js";
import type { TargetOptions } from "../targets/target.js";
import type { PluginSettings } from "./plugin/host.js";

export interface LoadOptions extends ReachOptions, IdlOptions {
  /** The module's name, as in `<Mod>Api`. By default it comes from the file's name. */
  name?: string;
  /** Name operations that have no `operationId` after their method and path. */
  inferIds?: boolean;
  /** Make warnings errors, and validate an OpenAPI document in full. */
  strict?: boolean;
}

/** What can be said about one spec and one target: as a flag, in the config file, or to `generate`. */
export interface Settings extends LoadOptions, PluginSettings, Partial<Omit<TargetOptions, "name" | "input">> {
  lang?: string;
  outDir?: string;
  /** The name of the one file that a conversion writes, in `outDir`. */
  outFile?: string;
  /** An OpenAPI document to edit in place. */
  update?: string;
  includeTag?: string[];
  includeOperation?: string[];
}

interface Setting {
  /** A list gives the choices, the default first. */
  form: "text" | "flag" | "texts" | "pairs" | "seconds" | readonly string[];
  /** What `--help` calls the value. */
  value?: string;
  /** What holds without the setting, where that is none of its choices. */
  otherwise?: string;
  short?: string;
  /** Another long name of the flag. */
  alias?: string;
  help: string;
}

export const DEFAULT_OUT_DIR = "generated";
export const CONFIG_FILE = "xidl-trait.config.yaml";

/** The flags, the config file's keys and its JSON Schema all come from this table. */
export const SETTINGS: Record<keyof Settings, Setting> = {
  lang: {
    form: "text",
    value: "lang",
    short: "l",
    help: "koa (default), openapi, idl, hir, jsonrpc, or the plugin xidl-<lang>",
  },
  outDir: { form: "text", value: "dir", short: "o", help: `the folder to write to (default: ${DEFAULT_OUT_DIR})` },
  outFile: { form: "text", value: "name", help: "for --lang openapi, idl and hir: the file's name in that folder" },
  name: { form: "text", value: "Mod", help: "the module's name (default: from the file's name)" },
  server: { form: "flag", help: "write the server alone" },
  client: { form: "flag", help: "write the client alone" },
  types: { form: "flag", alias: "ts", help: "write the types alone" },
  transport: { form: ["got", "fetch"], help: "what the client runs on" },
  style: { form: ["request", "expanded"], help: "one request object, or parameters one by one" },
  int64: { form: ["number", "bigint"], help: "the type of 64-bit integers" },
  dates: { form: ["string", "date"], help: "the type of `format: date-time`" },
  docs: { form: "flag", help: "also write a router that serves a docs page" },
  validators: { form: "flag", help: "also write a validator for each named type" },
  runtime: { form: ["package", "copy"], help: "import the runtime from xidl-trait, or copy it into the output" },
  importExtension: { form: ["js", "ts", "none"], help: "how generated files name each other" },
  format: { form: ["json", "yaml"], help: "the syntax of --lang openapi" },
  openapiVersion: {
    form: ["3.0", "3.1", "3.2"],
    otherwise: "3.1, or 3.2 where that is needed",
    help: "the version of --lang openapi",
  },
  update: { form: "text", value: "file", help: "for --lang openapi: edit this document in place" },
  includeTag: { form: "texts", value: "tag", help: "keep the operations of this tag or interface; repeatable" },
  includeOperation: { form: "texts", value: "id", help: "keep this operation; repeatable" },
  inferIds: { form: "flag", help: "derive missing operation ids from method and path" },
  dialect: { form: ["default", "xidlc"], help: "whose default wire an IDL file has" },
  strict: { form: "flag", help: "make warnings errors, and validate in full" },
  allowRemoteRefs: { form: "flag", help: "follow references to URLs" },
  allowOutsideRefs: { form: "flag", help: "follow references to files outside the project" },
  pluginOpt: { form: "pairs", value: "key=value", help: "an option for the plugin; repeatable" },
  pluginTimeout: { form: "seconds", value: "seconds", help: "how long a plugin may take (default: 60)" },
  pluginTransport: { form: ["ipc", "tcp"], help: "how to reach the plugin; Windows always uses tcp" },
};

/** What is wrong with a setting's value, as the words that follow "should be". */
export function misfit(key: keyof Settings, value: unknown): string | undefined {
  const { form } = SETTINGS[key];
  const isText = (item: unknown): item is string => typeof item === "string" && item !== "";
  const unless = (fits: boolean, expected: string): string | undefined => (fits ? undefined : expected);
  if (key === "name") return unless(isText(value) && /[\p{L}\p{N}]/u.test(value), "a name with a letter in it");
  if (key === "outFile")
    return unless(isText(value) && !/[\\/]|^\.\.?$/.test(value), "a file's name alone; --out-dir gives its folder");
  if (key === "lang") return unless(isText(value) && /^\w[\w.-]*$/.test(value), "the name of a target or a plugin");
  switch (form) {
    case "text":
      return unless(isText(value), "text");
    case "flag":
      return unless(typeof value === "boolean", "true or false");
    case "texts":
      return unless(Array.isArray(value) && value.every(isText), "a list of names");
    case "pairs": {
      const isMap = typeof value === "object" && value !== null && !Array.isArray(value);
      return unless(
        isMap && Object.values(value).every((item) => typeof item === "string"),
        "a map from names to text",
      );
    }
    case "seconds":
      return unless(typeof value === "number" && value > 0 && value <= 86_400, "a number of seconds, up to 86400");
    default:
      return unless(form.includes(value as string), form.join(" or "));
  }
}

export function isSetting(key: string): key is keyof Settings {
  return Object.hasOwn(SETTINGS, key);
}

export function langOf({ lang, update }: Settings): string {
  return lang ?? (update === undefined ? "koa" : "openapi");
}

export function readOptions(settings: Settings): LoadOptions {
  const { name, inferIds, dialect, strict, allowRemoteRefs, allowOutsideRefs } = settings;
  return { name, inferIds, dialect, strict, allowRemoteRefs, allowOutsideRefs };
}

export function targetOptions(settings: Settings, name: string, input: string): TargetOptions {
  const { server, client, style = "request", int64 = "number", importExtension = "js" } = settings;
  // Beside `server` or `client`, the types are written anyway.
  const types = settings.types === true && !server && !client;
  const hasServer = !types && (server ?? client !== true);
  return {
    name,
    input,
    server: hasServer,
    client: !types && (client ?? server !== true),
    types,
    transport: settings.transport ?? "got",
    style,
    int64,
    dates: settings.dates ?? "string",
    docs: hasServer && settings.docs === true,
    validators: settings.validators === true,
    runtime: settings.runtime ?? "package",
    importExtension,
    format: settings.format ?? (/\.ya?ml$/i.test(settings.outFile ?? "") ? "yaml" : "json"),
    openapiVersion: settings.openapiVersion,
  };
}
