import { fitsType } from "../../hir/defaults.js";
import { compact, isObject } from "../../hir/json.js";
import type { Type, TypeDeclaration } from "../../hir/model.js";
import { UniqueNames } from "../../hir/names.js";
import { TypeTable } from "../../hir/type-table.js";
import type { Node } from "../../source/node.js";
import { type Context, readFields } from "./context.js";
import { DECLARATION_EXTENSIONS, readDeclarationHints } from "./idl-hints.js";
import { readSchema } from "./schema.js";

const STRUCTURAL_KEYS = new Set([
  "components",
  "schemas",
  "definitions",
  "$defs",
  "paths",
  "properties",
  "content",
  "schema",
]);

/** The named types of a contract: its component schemas, and every other schema that something refers to. */
export class Declarations {
  readonly table = new TypeTable();
  readonly #names = new UniqueNames([], "_");
  readonly #byPlace = new Map<string, string>();
  readonly #byNode = new Map<Node, string>();
  readonly #nodes = new Map<string, Node>();
  readonly #unread: string[] = [];
  readonly #list: TypeDeclaration[] = [];
  readonly #defaults: [Type, Node][] = [];
  /** The declared name of each component schema, by its key. */
  readonly components = new Map<string, string>();

  /** Declares the component schemas first, so that they keep their names and their order. */
  declareComponents(schemas: Node, context: Context): void {
    const entries = readFields(schemas, context);
    for (const node of entries) {
      // Swagger 2.0 allows any key; OpenAPI 3 does not.
      const wanted = context.dialect === "2.0" ? node.key.replace(/[^\p{L}\p{N}_.-]+/gu, "_") : node.key;
      if (wanted !== node.key) context.reporter.notCarried(`the schema is renamed to \`${wanted}\``, node.name);
      this.components.set(node.key, this.#declare(node, wanted));
    }
    for (const node of entries) {
      // A component that only points into another file lends that schema its name.
      const isPointer =
        isObject(node.value) && Object.keys(node.value).length === 1 && node.get("$ref").text?.[0] !== "#";
      const target = isPointer && node.get("$ref").exists ? context.references.resolve(node.get("$ref")) : undefined;
      const name = this.nameOf(node);
      if (!target || target.document === node.document || this.#byPlace.has(placeOf(target))) continue;
      this.#byPlace.set(placeOf(target), name);
      this.#nodes.set(name, target);
    }
    this.#drain(context);
  }

  /** The name of the schema at `node`, which is declared now if it was not yet. */
  nameOf(node: Node): string {
    const name = this.#byNode.get(node) ?? this.#byPlace.get(placeOf(node)) ?? this.#declare(node, suggestName(node));
    this.#byNode.set(node, name);
    return name;
  }

  /** Reads a schema, and all that it refers to. */
  read(node: Node, context: Context, ignored?: readonly string[]): Type {
    const type = readSchema(node, context, ignored);
    this.#drain(context);
    return type;
  }

  /** Runs work that leaves no trace: its defaults are not checked, and the types that it declares are handed back. */
  tentatively<T>(work: () => T): { result: T; declared: TypeTable } {
    const [types, defaults] = [this.#list.length, this.#defaults.length];
    const result = work();
    this.#defaults.length = defaults;
    const declared = TypeTable.of(this.#list.splice(types));
    for (const names of declared.size > 0 ? [this.#byPlace, this.#byNode] : [])
      for (const [key, name] of names) if (declared.has(name)) (names as Map<unknown, string>).delete(key);
    return { result, declared };
  }

  checkDefaultLater(type: Type, node: Node): void {
    this.#defaults.push([type, node]);
  }

  finish(context: Context): TypeDeclaration[] {
    for (const [type, node] of this.#defaults) {
      if (type.default === undefined || type.default === null || fitsType(type.default, type, this.table)) continue;
      const help = "give a default that the schema accepts";
      context.reporter.warning("bad-default", "the default does not fit its schema; it is not applied", node, { help });
    }
    for (const { name, type } of this.#list) this.#checkLoop(name, type, context);
    return this.#list;
  }

  #declare(node: Node, wanted: string): string {
    const name = this.#names.claim(wanted);
    this.#byPlace.set(placeOf(node), name);
    this.#nodes.set(name, node);
    this.#unread.push(name);
    return name;
  }

  #drain(context: Context): void {
    for (const name of this.#unread) {
      const node = this.#nodes.get(name) as Node;
      const type = readSchema(node, context, DECLARATION_EXTENSIONS);
      this.table.set(name, type);
      this.#list.push(
        context.places.note(compact({ name, type, ...readDeclarationHints(node, name, type, context) }), node),
      );
    }
    this.#unread.length = 0;
  }

  #checkLoop(name: string, type: Type, { reporter, references }: Context): void {
    const parts = this.table.parts(type);
    if (!parts.some(({ ref }) => ref === name)) return;
    const node = this.#nodes.get(name) as Node;
    const isLink = (part: Type): boolean => part.kind === "ref" || (part.kind === "any" && part.allOf?.length === 1);
    if (parts.every((part) => isLink(part) && !part.properties)) {
      references.reportLoop(node.get("$ref").exists ? node.get("$ref") : node);
    } else {
      const message = `\`${name}\` includes itself through \`allOf\` or \`$ref\`; the repeated part is left out`;
      reporter.warning("circular-schema", message, node.name, { help: "remove the reference that closes the loop" });
    }
  }
}

function placeOf(node: Node): string {
  return `${node.document.url.href}#${node.path.join("\0")}`;
}

function suggestName(node: Node): string {
  const file = decodeURIComponent(
    node.document.url.pathname
      .replace(/%(?![0-7][\da-f])/gi, "_")
      .split("/")
      .at(-1) ?? "",
  );
  const isNamed = ["schemas", "definitions", "$defs"].includes(node.parent?.key ?? "");
  const path = isNamed
    ? [node.key]
    : node.path.filter((key) => !STRUCTURAL_KEYS.has(key) && !/^\w+\/[\w.+-]+$/.test(key));
  const name = (path.length > 0 ? path.join("_") : file.replace(/\.\w+$/, "")).replace(/[^\w.-]+/g, "_");
  return name.replace(/^_+|_+$/g, "") || "Schema";
}
