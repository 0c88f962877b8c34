import { fitsType } from "../../../hir/defaults.js";
import { compact } from "../../../hir/json.js";
import type { Type, TypeDeclaration } from "../../../hir/model.js";
import { scopeOf } from "../../../hir/names.js";
import { ANY, refTo, TypeTable } from "../../../hir/type-table.js";
import type { Reporter } from "../../../source/diagnostics.js";
import { SOURCE_LIMITS } from "../../../source/limits.js";
import { inheritanceFault } from "../../../vocabulary/idl-types.js";
import { Claims } from "../names/claims.js";
import { isKind, qualifiedName } from "../names/scope.js";
import type { Token } from "../syntax/token.js";
import { Annotations } from "./annotations.js";
import { constantValue } from "./constants.js";
import { type Constructed, wireNameOf } from "./constructed.js";
import type { Context, Entry } from "./context.js";
import { readDefinition, sharingOf, type TypeEntry } from "./definition.js";
import type { Field } from "./members.js";
import type { Value } from "./values.js";

/** Works out types and constants on first use, so that a name may be used before it is declared. */
export class Declarations {
  readonly table = new TypeTable();
  /** The definitions without a name of their own in the contract that something is declared with. */
  readonly used = new Set<Entry>();
  readonly #reporter: Reporter;
  /** The name that a type is declared under; nothing for one that is written out wherever it is used. */
  readonly #names = new Map<Entry, string | undefined>();
  readonly #entries = new Map<string, TypeEntry>();
  readonly #results = new Map<Entry, { value: unknown; size: number }>();
  readonly #open = new Set<Entry>();
  readonly #bases: [Type, Token, readonly Field[]][] = [];
  readonly #defaults: [Type, Token][] = [];
  #depth = 0;
  #size = 0;
  #repeated = 0;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  declare(entries: readonly TypeEntry[], context: Context): TypeDeclaration[] {
    const claims = new Claims("schema", context);
    for (const entry of entries) {
      const annotations = new Annotations(entry.definition, entry.scope);
      const isInline =
        annotations.flag("inline") || sharingOf(entry) || entry.scope.owner?.definition.kind === "annotation";
      const name = isInline ? undefined : (annotations.text("schema") ?? qualifiedName(entry));
      this.#names.set(entry, name);
      if (name !== undefined && claims.claim(name, entry.definition.name)) this.#entries.set(name, entry);
    }
    for (const entry of entries) this.read(entry, entry.definition.name);
    const list = [...this.#entries].map(([name, entry]) => {
      const at = entry.definition.name;
      return context.places.note(
        compact({ name, scope: scopeOf(name, entry.scope.name), ...this.read(entry, at) }),
        at,
      );
    });
    for (const { name, type } of list) this.table.set(name, type);
    return list;
  }

  /** The type that a use of a name stands for. */
  use(entry: TypeEntry, at: Token): Type {
    const name = this.#names.get(entry);
    if (name !== undefined) return refTo(name);
    if (sharingOf(entry) === "shared_response") {
      const details = {
        help: "return it from a method, or raise it",
        related: { message: "it is declared here", at: entry.definition.name },
      };
      return this.#reporter.error("wrong-sort", `\`${at.text}\` is a response, not a type`, at, details) ?? ANY;
    }
    this.used.add(entry);
    const { size = 0 } = this.#results.get(entry) ?? {};
    this.#size += size;
    return this.#within(size, at) ? this.read(entry, at).type : ANY;
  }

  /** What a type is once its typedefs are followed. */
  resolve(type: Type, at: Token): Type {
    const seen = new Set<TypeEntry>();
    let current = type;
    for (
      let entry = this.#entries.get(type.ref ?? "");
      entry && current.kind === "ref" && !seen.has(entry);
      entry = this.#entries.get(current.ref ?? "")
    ) {
      seen.add(entry);
      current = this.read(entry, at).type;
    }
    return current;
  }

  read(entry: TypeEntry, at: Token): Constructed {
    return this.#once(entry, at, () => readDefinition(entry)) ?? { type: ANY };
  }

  valueOf(entry: Entry, at: Token): Value | undefined {
    const owner = entry.scope.owner;
    if (isKind("const")(entry)) {
      const value = this.#once(entry, at, () => constantValue(entry));
      return typeof value !== "object" || this.#within(JSON.stringify(value).length / 8, at) ? value : undefined;
    }
    if (!owner || !isKind("bitmask")(owner)) return owner && wireNameOf(entry.definition, owner);
    const flag = this.read(owner, at).bitmask?.find(({ name }) => name === entry.definition.name.text);
    return flag && 2n ** BigInt(flag.position);
  }

  /** Reads one level of a type, within the limit on nesting. */
  counted(at: Token, read: () => Type): Type {
    this.#size++;
    return this.#deeper(at, read) ?? ANY;
  }

  checkBaseLater(type: Type, at: Token, fields: readonly Field[]): void {
    this.#bases.push([type, at, fields]);
  }

  checkDefaultLater(type: Type, at: Token): void {
    this.#defaults.push([type, at]);
  }

  /** The checks that need every type. */
  finish(): void {
    const reporter = this.#reporter;
    for (const [name, { definition }] of this.#entries) {
      const parts = this.table.parts(this.table.get(name) ?? ANY);
      if (parts.every(({ kind, properties }) => kind === "ref" && !properties) && parts.some(({ ref }) => ref === name))
        this.#reportLoop(definition.name.text, definition.name);
    }
    for (const [type, at, fields] of this.#bases) {
      const fault = inheritanceFault(type, this.table);
      if (fault === "loop") this.#reportLoop(at.text, at);
      else if (fault === "not-object")
        reporter.error("wrong-sort", `\`${at.text}\` is not a struct`, at, {
          help: "a struct inherits only from a struct",
        });
      else if (fault) {
        const details = {
          help: "rename or remove the member",
          related: { message: "it is inherited from this one", at },
        };
        reporter.error(
          "duplicate-name",
          `the member \`${fault.repeated}\` is declared twice`,
          fields.find(({ name }) => name === fault.repeated)?.at ?? at,
          details,
        );
      }
    }
    for (const [type, at] of this.#defaults) {
      if (type.default === undefined || type.default === null || fitsType(type.default, type, this.table)) continue;
      reporter.warning("bad-default", "the default does not fit its type; it is not applied", at, {
        help: "give a default that the type accepts",
      });
    }
  }

  #once<T>(entry: Entry, at: Token, work: () => T): T | undefined {
    if (this.#open.has(entry)) return this.#reportLoop(entry.definition.name.text, at);
    if (!this.#results.has(entry)) {
      const before = this.#size;
      this.#open.add(entry);
      const value = this.#deeper(at, work);
      this.#open.delete(entry);
      this.#results.set(entry, { value, size: this.#size - before });
    }
    return this.#results.get(entry)?.value as T | undefined;
  }

  #deeper<T>(at: Token, work: () => T): T | undefined {
    if (this.#depth >= 2 * SOURCE_LIMITS.nesting) {
      this.#reporter.error(
        "too-deep",
        `definitions build on each other deeper than the limit of ${SOURCE_LIMITS.nesting} levels`,
        at,
        { help: "shorten the chain" },
      );
      return undefined;
    }
    this.#depth++;
    const result = work();
    this.#depth--;
    return result;
  }

  /** Counts what is written out once more, so that a few lines cannot stand for more than memory holds. */
  #within(size: number, at: Token): boolean {
    const was = this.#repeated <= SOURCE_LIMITS.aliasExpansion;
    this.#repeated += size;
    const is = this.#repeated <= SOURCE_LIMITS.aliasExpansion;
    if (was && !is)
      this.#reporter.error(
        "too-large",
        `inline types and constants expand past the limit of ${SOURCE_LIMITS.aliasExpansion} values`,
        at,
        { help: "remove @inline" },
      );
    return is;
  }

  #reportLoop(name: string, at: Token): undefined {
    this.#reporter.error("circular-definition", `\`${name}\` is defined in terms of itself`, at, {
      help: "break the loop; only a named struct or union may contain itself",
    });
  }
}
