import { dirname, isAbsolute, join } from "node:path";
import { isObject } from "../hir/json.js";
import { camelCase } from "../hir/names.js";
import { Reporter, suggest } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import { DiagnosticError } from "../source/format-diagnostics.js";
import type { Node } from "../source/node.js";
import { isUrl, Sources } from "../source/sources.js";
import { DEFAULT_OUT_DIR, isSetting, misfit, SETTINGS, type Settings } from "./settings.js";

/** A config file, checked. Its paths have been made relative to the working folder. */
export interface Config {
  settings: Settings;
  specs: SpecEntry[];
}

export interface SpecEntry {
  input: string;
  settings: Settings;
  targets: Settings[];
}

/** Throws a `DiagnosticError` that has every fault of the file. */
export function readConfig(path: string): Config {
  const reporter = new Reporter();
  const sources = new Sources(path);
  const file = sources.read(sources.root, reporter);
  const document = file && parseDocument(file, sources.root, reporter);
  const config = document && new ConfigReader(dirname(path), reporter).config(document.root);
  if (!config || reporter.failed) throw new DiagnosticError(reporter.finish());
  return config;
}

class ConfigReader {
  readonly #folder: string;
  readonly #reporter: Reporter;

  constructor(folder: string, reporter: Reporter) {
    this.#folder = folder;
    this.#reporter = reporter;
  }

  config(root: Node): Config | undefined {
    if (!isObject(root.value)) return this.#misfit(root, "the config", "a map", "start it with `specs: [api.yaml]`");
    return {
      settings: { outDir: this.#path(DEFAULT_OUT_DIR), ...this.#settings(root, ["$schema", "specs"]) },
      specs: this.#list(root.get("specs")).flatMap((node) => this.#spec(node) ?? []),
    };
  }

  #spec(node: Node): SpecEntry | undefined {
    const isMap = isObject(node.value);
    const settings = this.#settings(node, ["input", "targets"]);
    const targets = this.#list(node.get("targets")).flatMap((target) =>
      isObject(target.value)
        ? this.#settings(target, [])
        : (this.#misfit(target, "a target", "a map of settings", "write it like `{ lang: openapi }`") ?? []),
    );
    const input = isMap ? node.get("input") : node;
    if (input.text) return { input: isUrl(input.text) ? input.text : this.#path(input.text), settings, targets };
    const expected = "a path or a URL, or a map with one as `input`";
    return this.#misfit(input.exists ? input : node, "a spec", expected, "write it like `{ input: api.yaml }`");
  }

  #list(node: Node): Node[] {
    const items = node.items();
    if (node.exists && items.length === 0)
      this.#misfit(node, `\`${node.key}\``, "a list of one or more", "start each item with `- `");
    return items;
  }

  /** `others` are the keys that may stand beside the settings at this level. */
  #settings(holder: Node, others: readonly string[]): Settings {
    const settings: Record<string, unknown> = {};
    for (const node of holder.fields()) {
      const { key } = node;
      // In YAML, `3.1` without quotes is a number.
      const value =
        key === "openapiVersion" && typeof node.value === "number" && /^3(\.\d)?$/.test(String(node.value))
          ? node.value.toFixed(1)
          : node.value;
      if (others.includes(key)) continue;
      if (!isSetting(key)) {
        const known = [...others, ...Object.keys(SETTINGS)];
        const help = suggest(camelCase(key), known, `the keys here are ${known.join(", ")}`);
        this.#reporter.error("unknown-key", `\`${key}\` is not a key of the config here`, node.name, { help });
        continue;
      }
      const expected = misfit(key, value);
      if (expected) this.#misfit(node, `\`${key}\``, expected, `${key}: ${SETTINGS[key].help}`);
      else settings[key] = key === "outDir" || key === "update" ? this.#path(String(value)) : value;
    }
    return settings;
  }

  #path(path: string): string {
    return isAbsolute(path) ? path : join(this.#folder, path);
  }

  #misfit(node: Node, what: string, expected: string, help: string): undefined {
    this.#reporter.error("bad-config", `${what} should be ${expected}`, node, { help });
  }
}
