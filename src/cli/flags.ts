import { type Command, InvalidArgumentError, Option } from "commander";
import { misfit, SETTINGS, type Settings } from "../driver/settings.js";
import { kebabCase } from "../hir/names.js";

type Key = keyof Settings;

/** The settings that decide how a contract is read. */
export const READ_SETTINGS: readonly Key[] = ["inferIds", "dialect", "strict", "allowRemoteRefs", "allowOutsideRefs"];

/** The settings that keep a part of a contract. */
export const PART_SETTINGS: readonly Key[] = ["includeTag", "includeOperation"];

/** The settings that bear on a server's module. */
export const INIT_SETTINGS: readonly Key[] = [
  ...([
    "outDir",
    "name",
    "server",
    "transport",
    "style",
    "int64",
    "dates",
    "docs",
    "runtime",
    "importExtension",
  ] as const),
  ...PART_SETTINGS,
  ...READ_SETTINGS,
];

/** Gives a command one flag for each of the settings. A flag that is not used stays undefined. */
export function addSettings(command: Command, keys: readonly Key[] = Object.keys(SETTINGS) as Key[]): Command {
  for (const key of keys) command.addOption(optionFor(key));
  return command;
}

function optionFor(key: Key): Option {
  const { form, value, short, alias, help, otherwise } = SETTINGS[key];
  const flag = `${short ? `-${short}, ` : alias ? `--${alias}, ` : ""}--${kebabCase(key)}`;
  if (form === "flag") return new Option(flag, help);
  const option =
    typeof form === "string"
      ? new Option(`${flag} <${value}>`, help)
      : new Option(`${flag} <${form.join("|")}>`, `${help} (default: ${otherwise ?? form[0]})`);
  return option.argParser((text: string, earlier: unknown) => {
    const parsed = parseValue(key, text, earlier);
    const expected = misfit(key, parsed);
    if (expected) throw new InvalidArgumentError(`It should be ${expected}.`);
    return parsed;
  });
}

function parseValue(key: Key, text: string, earlier: unknown): unknown {
  switch (SETTINGS[key].form) {
    case "texts":
      return [...((earlier as string[] | undefined) ?? []), text];
    case "pairs": {
      const at = text.indexOf("=");
      if (at < 1) throw new InvalidArgumentError("It should be key=value.");
      return { ...(earlier as object | undefined), [text.slice(0, at)]: text.slice(at + 1) };
    }
    case "seconds":
      return Number(text);
    default:
      return text;
  }
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("It should be a number from 0 to 65535.");
}

/** Node takes an empty host, as from a variable that is not set, for every interface. */
export function parseHost(text: string): string {
  if (text.trim() !== "") return text;
  throw new InvalidArgumentError("It should be an address, such as 127.0.0.1.");
}

export function parsePrefix(text: string): string {
  if (/^(\/?[\w.~-]+)(\/[\w.~-]+)*\/?$/.test(text)) return text.replace(/^\/?/, "/").replace(/\/$/, "");
  throw new InvalidArgumentError("It should be a plain path, such as /api/v1.");
}
