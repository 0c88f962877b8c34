import { fitsType } from "../hir/defaults.js";
import { groupBy } from "../hir/json.js";
import type { Type } from "../hir/model.js";
import { propertyOf, tagValue } from "../hir/tags.js";
import { refTo, type TypeTable } from "../hir/type-table.js";
import { suggest } from "../source/diagnostics.js";

/** Looks for a discriminator's property among the schemas that it selects. */
export class Tags {
  readonly #table: TypeTable;
  #heirs: Map<Type, { heir: Type }[]> | undefined;

  constructor(table: TypeTable) {
    this.#table = table;
  }

  strayProperty(type: Type): { message: string; help: string } | undefined {
    const { property = "", mapping = {} } = type.discriminator ?? {};
    const names = new Set<string>();
    const family = new Set([type, ...Object.values(mapping).map(refTo)]);
    const gather = (): void => {
      for (const member of family) {
        for (const { properties = [], required = [], oneOf = [], anyOf = [] } of this.#table.parts(member)) {
          for (const name of [...properties.map(({ name }) => name), ...required]) names.add(name);
          for (const branch of [...oneOf, ...anyOf]) family.add(branch);
        }
      }
    };
    gather();
    if (!names.has(property)) {
      for (const { heir } of this.#heirsOf(type)) family.add(heir);
      gather();
    }
    if (names.has(property)) return undefined;
    return {
      message: `no branch has the discriminator's property \`${property}\`, yet it selects the branch`,
      help: suggest(property, [...names], "declare it in each branch, or in their parent"),
    };
  }

  /** The keys of a mapping that the schema which they name refuses as its tag. */
  refusedTags({ discriminator }: Type): [tag: string, name: string][] {
    const { property = "", mapping = {} } = discriminator ?? {};
    return Object.entries(mapping).filter(([tag, name]) => {
      const declared = propertyOf(refTo(name), property, this.#table);
      return !fitsType(tagValue(tag, refTo(name), property, this.#table), declared, this.#table);
    });
  }

  #heirsOf(parent: Type): { heir: Type }[] {
    this.#heirs ??= groupBy(
      [...this.#table.values()].flatMap((heir) => this.#table.parts(heir).map((part) => ({ heir, part }))),
      ({ part }) => part,
    );
    return this.#heirs.get(parent) ?? [];
  }
}
