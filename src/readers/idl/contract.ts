import { compact, nonEmpty } from "../../hir/json.js";
import type { Hir, Server } from "../../hir/model.js";
import { type Reporter, suggest } from "../../source/diagnostics.js";
import type { SourceFile } from "../../source/source-file.js";
import { SETTINGS } from "../../vocabulary/idl-annotations.js";
import type { Context } from "./context.js";
import type { Schemes, Security } from "./http/security.js";
import { Annotations } from "./names/annotations.js";
import type { EntryOf } from "./names/scope.js";
import type { Pragma } from "./syntax/preprocess.js";

export interface Pragmas extends Pick<Context, "absentIn" | "plainIds" | "spellOut" | "isXidlc"> {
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

/** The title and version of the `root` file win over those of the files that it includes. */
export function readPragmas(pragmas: readonly Pragma[], root: SourceFile, reporter: Reporter): Pragmas {
  const absentIn = new Set<SourceFile>();
  const result: Pragmas = { servers: [], absentIn, plainIds: false, spellOut: true, isXidlc: false };
  const unquote = (text: string): string => text.replace(/^"(.*)"$/, "$1");
  for (const { text: line, at } of pragmas) {
    const text = line.replace(/\s+\/[/*].*$/s, "");
    const [, key, value = ""] = /^xidlc\s+(package|version|service)\s+(\S.*)$/s.exec(text) ?? [];
    const setting = /^xidl-trait\s+(.*)$/.exec(text)?.[1]?.replace(/\s+/g, " ");
    if (key === "service") {
      const [, url = "", description] = /^(\S+)(?:\s+(.*))?$/s.exec(value) ?? [];
      result.servers.push(compact({ url: unquote(url), description: description && unquote(description) }));
    } else if (key) {
      const field = key === "package" ? "title" : "version";
      if (at.file === root || result[field] === undefined) result[field] = unquote(value);
    } else if (setting === SETTINGS.absent) absentIn.add(at.file);
    else if (setting === SETTINGS.plainIds) result.plainIds = true;
    else if (setting === SETTINGS.asDeclared) result.spellOut = false;
    else if (setting === SETTINGS.xidlc) result.isXidlc = true;
    else if (text !== "once")
      reporter.warning("unknown-pragma", "this pragma has no effect", at, {
        help: suggest(text.split(/\s+/, text.startsWith("xidl-trait") ? 3 : 2).join(" "), KNOWN, "remove it"),
      });
  }
  return result;
}

export type Contract = Pick<Hir, "info" | "servers" | "pathItems" | "components" | "extras" | "annotations"> & {
  security: Security;
};

/** What is said about the contract as a whole: by pragmas, and on the module that is marked `@contract`. */
export function readContract(
  modules: readonly EntryOf<"module">[],
  pragmas: Pragmas,
  title: string,
  schemes: Schemes,
): Contract {
  const all = modules.map(({ definition, scope }) => ({
    definition,
    scope,
    annotations: new Annotations(definition, scope),
  }));
  const [marked, ...repeats] = all.filter(({ annotations }) => annotations.flag("contract"));
  for (const { definition, scope } of repeats) {
    const details = {
      help: "keep one",
      related: { message: "the first is here", at: marked?.definition.name ?? definition.name },
    };
    scope.context.reporter.error("duplicate-annotation", "two modules are marked @contract", definition.name, details);
  }
  const own = marked?.annotations;
  for (const use of own?.takeAll("security_scheme") ?? []) schemes.declare(use);
  const servers = (own?.takeAll("server") ?? []).map((use) =>
    compact({
      url: use.text(use.need("url")) ?? "",
      description: use.text(use.get("description")),
      extras: use.object(use.get("extras")),
    }),
  );
  const contract = {
    info: compact({
      title: own?.text("title") ?? pragmas.title ?? title,
      version: own?.text("version") ?? pragmas.version ?? "0.0.0",
      description: own?.doc(),
      extras: own?.pairs("info"),
    }),
    servers: [...pragmas.servers, ...servers],
    security: (own && schemes.read(own)) ?? { requirements: [] },
    pathItems: own?.pairs("path_item"),
    components: own?.pairs("components"),
    extras: own?.pairs("extension", "raw"),
  };
  for (const { definition, scope, annotations } of all) {
    if (annotations.doc() !== undefined)
      scope.context.reporter.notCarried("the documentation of a module is left out", definition.name, {
        help: "mark the module @contract to make it the contract's",
      });
  }
  return { ...contract, annotations: nonEmpty(all.flatMap(({ annotations }) => annotations.rest("a module") ?? [])) };
}
