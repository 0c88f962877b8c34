import { ClosedParts } from "../../hir/closed-parts.js";
import type { Hir, Type } from "../../hir/model.js";
import { TypeTable } from "../../hir/type-table.js";
import { Dates } from "./dates.js";
import { type Direction, Directions } from "./directions.js";
import { Discriminators } from "./discriminators.js";
import { cutLoops, splitParents, typeVariants } from "./inheritance.js";
import type { Derived } from "./marks.js";
import { mergeDeclarations, mergeInline } from "./merging.js";

/**
 * A contract's types as they are on the wire: discriminators resolved, loops cut, closed parts merged, and one view for
 * each direction. TypeScript types and validators are both written from these, which is why they agree.
 */
export class Views {
  readonly table: TypeTable;
  /** The declarations that were added, each after the one it comes from. */
  readonly derived = new Map<string, Derived>();
  readonly #discriminators: Discriminators;
  readonly #closed: ClosedParts;
  readonly #dates: Dates | undefined;
  readonly #directions: Directions;

  constructor(hir: Hir, { dates }: { dates?: "string" | "date" } = {}) {
    this.table = TypeTable.of(hir.types);
    for (const { name, type, switch: discriminant } of hir.types) {
      if (discriminant) this.table.set(name, { discriminator: { property: "tag" }, ...type });
    }
    typeVariants(this.table);
    const declared = new TypeTable(this.table);
    splitParents(this.table, this.derived);
    this.#discriminators = new Discriminators(new TypeTable(this.table), declared, this.derived);
    for (const [name, type] of this.table) this.table.set(name, this.#discriminators.resolve(type, name));
    cutLoops(this.table);
    mergeDeclarations(this.table, this.derived);
    this.#closed = new ClosedParts(new TypeTable(this.table));
    this.#dates = dates === "date" ? new Dates(this.table) : undefined;
    this.#directions = new Directions(this.table, this.derived);
  }

  of(type: Type, direction: Direction): Type {
    const merged = mergeInline(this.#discriminators.resolve(type), this.#closed);
    return this.#directions.view(this.#dates?.mark(merged) ?? merged, direction);
  }
}
