import { fromPointerToken, isObject } from "../../hir/json.js";
import { Reporter, suggest } from "../../source/diagnostics.js";
import { type DataDocument, parseDocument } from "../../source/document.js";
import type { Node } from "../../source/node.js";
import type { Sources } from "../../source/sources.js";
import { isComponentName } from "../../vocabulary/openapi.js";
import { decodeToken } from "../../vocabulary/pointers.js";
import { type ReachOptions, type Refusal, refusalOf } from "./reach.js";

/** Keys whose values are the user's data, in which `$id` and `$anchor` mean nothing. */
const DATA_KEYS = new Set(["example", "examples", "default", "const", "enum"]);
const NAME_MAPS = new Set(["properties", "$defs", "definitions", "schemas", "responses"]);

interface Followed {
  node: Node;
  /** The name of the root document's component that the first reference points at. */
  component?: string;
}

/** Resolves `$ref`s, loading other documents as far as the user has allowed. */
export class References {
  readonly #root: DataDocument;
  readonly #sources: Sources;
  readonly #reporter: Reporter;
  readonly #options: ReachOptions;
  readonly #documents = new Map<string, DataDocument | undefined>();
  /** Schemas by `$id`, and by `$id` with an anchor. */
  readonly #identified = new Map<string, Node>();
  readonly #withIds = new Set<DataDocument>();
  readonly #resolved = new Map<string, Node>();
  /** The values that some reference has led to. */
  readonly used = new Set<unknown>();

  constructor(root: DataDocument, sources: Sources, reporter: Reporter, options: ReachOptions) {
    this.#root = root;
    this.#sources = sources;
    this.#reporter = reporter;
    this.#options = options;
    this.#add(root.url, root);
    const self = root.root.get("$self").text;
    if (self && URL.canParse(self, root.url.href)) this.#identified.set(new URL(self, root.url).href, root.root);
  }

  get rootUrl(): URL {
    return this.#root.url;
  }

  /** What the text of `reference` points at. A failure is reported, unless `quiet`. */
  resolve(reference: Node, quiet = false): Node | undefined {
    const text = reference.text;
    const fail = (message: string, help: string): undefined => {
      if (!quiet) this.#reporter.error("dangling-ref", message, reference, { help });
    };
    if (text === undefined) return fail("a reference must be text", 'write it in quotes: `$ref: "#/components/…"`');
    const base = this.#baseOf(reference);
    const cacheKey = base === this.#root.url ? text : `${base.href} ${text}`;
    const known = this.#resolved.get(cacheKey);
    if (known) return known;

    const hash = text.includes("#") ? text.indexOf("#") : text.length;
    const address = text.slice(0, hash);
    if (address !== "" && !URL.canParse(address, base.href))
      return fail(`\`${text}\` is not a reference`, "correct it");
    const url = address === "" ? base : this.#sources.locate(new URL(address, base));
    const resource = this.#identified.get(url.href) ?? this.#load(address, url, reference, quiet)?.root;
    if (!resource) return undefined;

    const fragment = text.slice(hash + 1);
    const anchored = fragment !== "" && !/^(\/|%2f)/i.test(fragment);
    let target = anchored ? this.#identified.get(`${url.href}#${fragment}`) : this.#point(resource, fragment);
    // Authors who give a schema an `$id` still mean `#/components/…` to be in their document.
    if (!anchored && !target?.exists && address === "") target = this.#point(reference.document.root, fragment);
    if (!target?.exists) {
      const names = target?.parent?.fields().map(({ key }) => key) ?? [];
      return fail(
        `\`${text}\` points at nothing`,
        suggest(target?.key ?? "", names, "define it, or correct the reference"),
      );
    }
    this.#resolved.set(cacheKey, target);
    this.used.add(target.value);
    return target;
  }

  /** The object that `node` is or refers to. Not for schemas, whose references stay references. */
  follow(node: Node): Followed | undefined {
    const seen = new Set<unknown>();
    let current = node;
    let component: string | undefined;
    while (isObject(current.value) && current.value.$ref !== undefined) {
      if (seen.has(current.value)) return this.reportLoop(node.get("$ref"));
      const target = this.resolve(current.get("$ref"));
      if (!target) return undefined;
      if (seen.size === 0) component = this.#componentName(target);
      seen.add(current.value);
      current = target;
    }
    return { node: current, component };
  }

  /** Lets a file that could not be read be reported again, after its first report was withdrawn. */
  forgetFailures(): void {
    for (const [href, document] of this.#documents) if (!document) this.#documents.delete(href);
  }

  reportLoop(reference: Node): undefined {
    const help = "make one step of the chain a definition";
    this.#reporter.error("circular-ref", "the reference leads only back to itself", reference, { help });
  }

  #componentName(target: Node): string | undefined {
    const { path } = target;
    const depth = path[0] === "components" ? 3 : 2;
    return target.document === this.#root && path.length === depth && isComponentName(target.key)
      ? target.key
      : undefined;
  }

  /** The node at a JSON pointer, or the first step of it that does not exist. */
  #point(resource: Node, pointer: string, hops = 0): Node {
    const step = (node: Node, token: string): Node => node.get(fromPointerToken(token));
    let node = resource;
    for (const token of pointer.split("/").slice(1)) {
      const through = node.get("$ref");
      if (through.text?.startsWith("#/") && hops < 16 && !step(node, decodeToken(token)).exists) {
        node = this.#point(node.document.root, through.text.slice(1), hops + 1);
      } else if (through.text && !through.text.includes("#") && !step(node, decodeToken(token)).exists) {
        node = this.resolve(through) ?? node;
      }
      const decoded = step(node, decodeToken(token));
      node = decoded.exists ? decoded : step(node, token);
      if (!node.exists) break;
    }
    return node;
  }

  #baseOf(node: Node): URL {
    if (!this.#withIds.has(node.document)) return node.document.url;
    const outer = node.parent ? this.#baseOf(node.parent) : node.document.url;
    const id = node.get("$id").text?.replace(/#.*/, "");
    return id && URL.canParse(id, outer.href) ? new URL(id, outer) : outer;
  }

  #load(address: string, url: URL, reference: Node, quiet: boolean): DataDocument | undefined {
    const { document } = reference;
    // An `$id` names a schema; the files that it refers to are still beside the file that holds it.
    const asked = URL.canParse(address, document.url.href) ? new URL(address, document.url) : url;
    const location = this.#sources.locate(asked);
    if (this.#documents.has(location.href)) return this.#documents.get(location.href);
    const refusalFor = (root: URL): Refusal | undefined => refusalOf(asked, document.url, root, this.#options);
    const refusal = refusalFor(this.#root.url) && refusalFor(this.#sources.given);
    if (refusal) {
      this.#reporter.error(refusal.code, refusal.message, reference, { help: refusal.help });
      return undefined;
    }
    const file = this.#sources.read(location, quiet ? new Reporter() : this.#reporter, reference);
    if (!file && quiet) return undefined;
    const loaded = file && parseDocument(file, location, this.#reporter);
    this.#add(location, loaded);
    return loaded;
  }

  #add(url: URL, document: DataDocument | undefined): void {
    this.#documents.set(url.href, document);
    if (!document) return;
    this.#identified.set(url.href, document.root);
    if (!/\$(id|anchor|dynamicAnchor)["']?\s*:/.test(document.file.text)) return;
    this.#withIds.add(document);
    this.#index(document.root);
  }

  #index(node: Node): void {
    if (node.get("$id").text?.match(/^[^#]/)) this.#identified.set(this.#baseOf(node).href, node);
    const anchors = [node.get("$anchor").text, node.get("$dynamicAnchor").text, node.get("$id").text?.split("#")[1]];
    for (const anchor of anchors) if (anchor) this.#identified.set(`${this.#baseOf(node).href}#${anchor}`, node);
    for (const child of [...node.fields(), ...node.items()]) {
      const isData = DATA_KEYS.has(child.key) && !NAME_MAPS.has(node.key);
      if (typeof child.value === "object" && !isData) this.#index(child);
    }
  }
}
