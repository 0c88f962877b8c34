import { compact } from "../../../hir/json.js";
import type { Server } from "../../../hir/model.js";
import { type Located, type Reporter, suggest } from "../../../source/diagnostics.js";
import type { SourceFile } from "../../../source/source-file.js";
import { SETTINGS } from "../../../vocabulary/idl-annotations.js";
import type { Pragma } from "./preprocess.js";
import type { Token } from "./token.js";

/** How a contract is read, as its pragmas say. */
export interface Settings {
  /** The files in which `@optional` does not admit `null`. */
  absentIn: ReadonlySet<SourceFile>;
  plainIds: boolean;
  spellOut: boolean;
  isXidlc: boolean;
}

export interface Pragmas extends Settings {
  title?: string;
  version?: string;
  servers: Server[];
}

const KNOWN = [
  "xidlc package",
  "xidlc version",
  "xidlc service",
  ...Object.values(SETTINGS).map((setting) => `xidl-trait ${setting}`),
];

/** The words that name a pragma, under the prefix that they belong to. */
function meant(text: string): string {
  const [prefix = "", first = "", second = ""] = text.split(/\s+/);
  const isSetting = prefix === "xidl-trait" || KNOWN.some((known) => known.startsWith(`xidl-trait ${first} `));
  return (isSetting ? `xidl-trait ${first} ${second}` : `${prefix} ${first}`).trim();
}

/** The title and version of the `root` file win over those of the files that it includes. */
export function readPragmas(pragmas: readonly Pragma[], root: SourceFile, reporter: Reporter): Pragmas {
  const absentIn = new Set<SourceFile>();
  const result: Pragmas = { servers: [], absentIn, plainIds: false, spellOut: true, isXidlc: false };
  const unquote = (text: string): string => text.replace(/^"(.*)"$/, "$1");
  const reportUnknown = (text: string, at: Located): void =>
    reporter.warning("unknown-pragma", "this pragma has no effect", at, {
      help: suggest(meant(text), KNOWN, "remove it"),
    });
  const apply = (written: string, at: Token): void => {
    const setting = written.replace(/\s+/g, " ");
    if (setting === SETTINGS.absent) absentIn.add(at.file);
    else if (setting === SETTINGS.plainIds) result.plainIds = true;
    else if (setting === SETTINGS.asDeclared) result.spellOut = false;
    else if (setting === SETTINGS.xidlc) result.isXidlc = true;
    else reportUnknown(`xidl-trait ${setting}`, at.text.includes(",") ? at.within(written) : at);
  };
  for (const { text: line, at } of pragmas) {
    const text = line.replace(/\s+\/[/*].*$/s, "");
    const [, key, value = ""] = /^xidlc\s+(package|version|service)\s+(\S.*)$/s.exec(text) ?? [];
    const settings = /^xidl-trait\s+(.*)$/.exec(text)?.[1]?.split(",");
    if (key === "service") {
      const [, url = "", description] = /^(\S+)(?:\s+(.*))?$/s.exec(value) ?? [];
      result.servers.push(compact({ url: unquote(url), description: description && unquote(description) }));
    } else if (key) {
      const field = key === "package" ? "title" : "version";
      if (at.file === root || result[field] === undefined) result[field] = unquote(value);
    } else if (settings) for (const setting of settings) apply(setting.trim(), at);
    else if (text !== "once") reportUnknown(text, at);
  }
  return result;
}
