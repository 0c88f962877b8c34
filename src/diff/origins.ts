import type { Content, Hir, Operation, Type } from "../hir/model.js";
import { ANY, NEVER, TypeTable } from "../hir/type-table.js";
import { allOperations, LIST_SLOTS, MAP_SLOTS, SINGLE_SLOTS, typesOfOperation, walkType } from "../hir/walk.js";
import type { WireOperation } from "../wire/operations.js";
import type { Views } from "../wire/views/index.js";
import type { Spot } from "./spots.js";

/**
 * Leads from what is on the wire back to the HIR, whose nodes have places. The views copy what they change, and keep no
 * record of it, as every `gen` would pay for that. So the copies are laid beside their sources afterwards.
 */
export class Origins {
  readonly #views: Views;
  readonly #declared: TypeTable;
  /** Each node of the HIR is its own source. */
  readonly #sources = new Map<object, object>();
  readonly #copiedTypes = new Map<object, Type>();

  constructor(hir: Hir, views: Views, wires: ReadonlyMap<Operation, WireOperation>) {
    this.#views = views;
    this.#declared = TypeTable.of(hir.types);
    const own = (node: object): unknown => this.#sources.set(node, node);
    for (const node of [hir, ...hir.servers, ...hir.constants, ...hir.securitySchemes]) own(node);
    for (const root of [...this.#declared.values(), ...allOperations(hir).flatMap(typesOfOperation)])
      walkType(root, (type) => [type, ...(type.properties ?? [])].forEach(own));
    for (const [operation, wire] of wires) this.#operation(wire, operation);
    for (const [name, type] of views.table) this.#type(type, this.#declaration(name));
  }

  /** The same spot in the HIR. A merged type has the keywords of all its parts, so it gives several. */
  trace(spot: Spot): Spot[] {
    // These two stand in many places at once.
    if (spot.node === ANY || spot.node === NEVER) return [];
    const type = spot.keys && this.#copiedTypes.get(spot.node);
    const nodes = type ? this.#declared.parts(type) : [this.#sources.get(spot.node)];
    return nodes.flatMap((node) => (node ? { ...spot, node } : []));
  }

  #operation(wire: WireOperation, operation: Operation): void {
    this.#sources.set(wire, operation);
    for (const [index, parameter] of wire.parameters.entries()) this.#holder(parameter, operation.parameters[index]);
    if (wire.body && operation.body) this.#message(wire.body, operation.body);
    for (const response of wire.responses) {
      const source = operation.responses.find(({ status }) => status === response.status);
      if (!source) continue;
      this.#message(response, source);
      for (const header of response.headers)
        this.#holder(
          header,
          source.headers.find((other) => other.name === header.name && other.in === header.in),
        );
    }
  }

  #message(copy: { content: readonly Content[] }, source: { content: readonly Content[] }): void {
    this.#sources.set(copy, source);
    for (const content of copy.content)
      this.#holder(
        content,
        source.content.find(({ mediaType }) => mediaType === content.mediaType) ?? source.content[0],
      );
  }

  #holder(copy: { type?: Type }, source: { type?: Type } | undefined): void {
    if (!source) return;
    this.#sources.set(copy, source);
    this.#type(copy.type, source.type);
  }

  /** The declaration that a name in the views comes from. A `Part` is somewhere inside one, and is found from its use. */
  #declaration(name: string): Type | undefined {
    const derived = this.#views.derived.get(name);
    if (!derived) return this.#declared.get(name);
    return derived.role === "Part" ? undefined : this.#declaration(derived.origin);
  }

  #type(copy: Type | undefined, source: Type | undefined): void {
    if (!copy || !source || source === ANY || this.#sources.has(copy)) return;
    this.#sources.set(copy, source);
    this.#copiedTypes.set(copy, source);
    if (copy.ref !== undefined && !this.#declaration(copy.ref)) this.#type(this.#views.table.get(copy.ref), source);
    const parts = this.#declared.parts(source);
    const field = <K extends keyof Type>(key: K): Type[K] => this.#declared.field(source, key);
    const properties = new Map(
      parts
        .flatMap((part) => part.properties ?? [])
        .map((property) => [property.name, property] as const)
        .reverse(),
    );
    for (const property of copy.properties ?? [])
      if (!this.#sources.has(property)) this.#holder(property, properties.get(property.name));
    for (const slot of SINGLE_SLOTS) if (copy[slot]) this.#type(copy[slot], field(slot));
    for (const slot of MAP_SLOTS)
      for (const [key, child] of Object.entries(copy[slot] ?? {})) this.#type(child, field(slot)?.[key]);
    for (const slot of LIST_SLOTS) {
      // A discriminator makes a `oneOf` of an `anyOf`.
      const written = copy[slot] && (field(slot) ?? (slot === "oneOf" ? field("anyOf") : undefined));
      for (const [index, child] of copy[slot]?.entries() ?? [])
        this.#type(child, this.#member(child, written, written?.length === copy[slot]?.length ? index : -1) ?? source);
    }
  }

  /** The source of a list's member. The views add members, such as a parent's heirs, and drop others. */
  #member({ ref }: Type, written: readonly Type[] = [], index: number): Type | undefined {
    const target = ref === undefined ? undefined : this.#declaration(ref);
    if (!target) return written[index];
    return written.find((member) => member.ref !== undefined && this.#declared.get(member.ref) === target) ?? target;
  }
}
