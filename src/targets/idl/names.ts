import type { Group, Hir } from "../../hir/model.js";
import { isIdentifier, localName, pascalCase, qualify, toIdentifier, UniqueNames, words } from "../../hir/names.js";
import { ancestorsOf } from "../../hir/operations.js";
import { messagesOf, type Section } from "../../hir/shared.js";
import { VALUE_KINDS } from "../../hir/type-table.js";
import { allOperations } from "../../hir/walk.js";
import { KEYWORDS } from "../../vocabulary/idl-types.js";
import { identifier } from "./text.js";

/** Where something is declared in the IDL: the modules and the interface around it, joined by dots, and its identifier. */
export interface Home {
  scope: string;
  name: string;
}

/** A declaration of one of these names would hide a built-in type. */
const BUILT_IN = [...VALUE_KINDS.filter((kind) => kind !== "string" && kind !== "boolean"), "never"];
const LONGEST_MADE_NAME = 48;
/** What tells a shared name from a namesake of another sort. Those that are listed first choose first. */
const SORTS: Record<Section, string> = {
  responses: "response",
  requestBodies: "body",
  parameters: "parameter",
  headers: "header",
};

function homeOf(name: string): Home {
  const dot = name.lastIndexOf(".");
  return { scope: name.slice(0, Math.max(dot, 0)), name: name.slice(dot + 1) };
}

/** `scope`, then each scope around it. */
function outwards(scope: string): string[] {
  return scope === "" ? [""] : [scope, ...outwards(homeOf(scope).scope)];
}

/** The identifier of each declaration. A name that can be one keeps itself. */
export class Names {
  readonly types = new Map<string, Home>();
  readonly groups = new Map<string, Home>();
  /** The scopes that are interfaces, each with those that it inherits from. */
  readonly interfaces = new Map<string, string[]>();
  readonly #modules = new Set<string>();
  /** The qualified names that the contract itself gives. */
  readonly #taken = new Set<string>();
  /** Made-up names differ from all others in any scope, so that they neither hide nor are hidden. */
  readonly #anywhere: UniqueNames;
  readonly #shared = new Map<string, Home>();

  constructor(hir: Hir) {
    const { types, groups, constants } = hir;
    const named = groups.filter(({ name }) => name !== "");
    const scopes = new Set([...types, ...constants].flatMap(({ scope = "" }) => outwards(scope)));
    for (const { scope = "" } of named) for (const outer of outwards(scope)) this.#modules.add(outer);
    const holders = named.filter(
      (group) => scopes.has(group.name) && !this.#modules.has(group.name) && isIdentifier(localName(group)),
    );
    for (const scope of scopes)
      if (!holders.some(({ name }) => name === scope)) for (const outer of outwards(scope)) this.#modules.add(outer);

    for (const name of [...this.#modules, ...constants.map((constant) => constant.name)]) this.#taken.add(name);
    const keep = (homes: Map<string, Home>, declared: { name: string; scope?: string }): void => {
      const name = localName(declared);
      if (!isIdentifier(name) || this.#taken.has(declared.name)) return;
      this.#taken.add(declared.name);
      homes.set(declared.name, homeOf(declared.name));
    };
    for (const group of holders) keep(this.groups, group);
    for (const type of types) if (!BUILT_IN.includes(localName(type))) keep(this.types, type);
    for (const group of named) keep(this.groups, group);

    this.#anywhere = new UniqueNames([...BUILT_IN, ...KEYWORDS, ...[...this.#taken].map((name) => homeOf(name).name)]);
    for (const type of types.filter(({ name }) => !this.types.has(name))) {
      this.types.set(type.name, {
        scope: type.scope ?? "",
        name: this.make(localName(type), `${localName(type)} schema`),
      });
    }
    for (const group of groups.filter(({ name }) => !this.groups.has(name))) {
      const wanted = pascalCase(localName(group)) || "Operations";
      this.groups.set(group.name, {
        scope: group.scope ?? "",
        name: this.make(wanted, `${wanted} api`),
      });
    }
    for (const group of groups)
      this.interfaces.set(
        this.scopeOf(group),
        ancestorsOf(group, groups).map((base) => this.scopeOf(base)),
      );
    const messages = messagesOf(allOperations(hir), hir.unused);
    for (const section of Object.keys(SORTS) as Section[])
      for (const { component } of messages[section]) if (component !== undefined) this.shared(section, component);
  }

  /** Where a component is declared. A body or a response keeps a name that is free, as a type does. */
  shared(section: Section, component: string): Home {
    const key = `${section} ${component}`;
    const home = this.#shared.get(key) ?? this.#place(section, component);
    this.#shared.set(key, home);
    return home;
  }

  #place(section: Section, component: string): Home {
    const home = homeOf(component);
    const isScoped =
      home.scope === ""
        ? section === "responses" || section === "requestBodies"
        : section === "responses" && this.#modules.has(home.scope);
    if (isScoped && qualify(home.scope, home.name) === component && isIdentifier(home.name) && this.isFree(home.name))
      return { ...home, name: this.#anywhere.claim(home.name) };
    const sorted = /^\d/.test(component) ? `${SORTS[section]} ${component}` : component;
    return { scope: "", name: this.make(sorted, `${component} ${SORTS[section]}`) };
  }

  isFree(name: string): boolean {
    return !this.#anywhere.has(name);
  }

  /**
   * A new identifier that is like the first hint to give a free one. Of a long hint the end is kept, and more of it where
   * that is taken. A number is the last resort.
   */
  make(...hints: [string, ...string[]]): string {
    let name = "";
    for (const hint of hints) {
      const parts = words(pascalCase(hint).replace(/[^A-Za-z\d]/g, ""));
      const from = (start: number): string => toIdentifier(parts.slice(start).join(""), "Type");
      let start = 0;
      while (start < parts.length - 1 && from(start).length > LONGEST_MADE_NAME) start++;
      name = from(start);
      for (; start >= 0 && from(start).length <= 2 * LONGEST_MADE_NAME; start--)
        if (this.isFree(from(start))) return this.#anywhere.claim(from(start));
    }
    return this.#anywhere.claim(name);
  }

  scopeOf(group: Group): string {
    const { scope, name } = this.groups.get(group.name) as Home;
    return qualify(scope, name);
  }

  /** The shortest way to name something from within a scope. */
  refer({ scope, name }: Home, from: string): string {
    const around = outwards(from);
    const common = around.findIndex((outer) => outwards(scope).includes(outer));
    const whole = qualify(scope, name).split(".");
    const path = whole.slice(around.length - 1 - common);
    const between = around.slice(0, common).flatMap((inner) => [inner, ...(this.interfaces.get(inner) ?? [])]);
    const isHidden = between.some((inner) => this.#taken.has(qualify(inner, path[0] ?? "")));
    return (isHidden ? ["", ...whole] : path).map(identifier).join("::");
  }
}
