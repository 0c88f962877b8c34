import type { Type } from "../hir/model.js";
import { hasOnly, type TypeTable } from "../hir/type-table.js";
import type { Finding } from "./finding.js";
import { Forms } from "./forms.js";
import { type Doubt, type PlacedFinding, TypeStep } from "./type-step.js";

/** An old and a new type that have been compared. Recursive types make these a graph with cycles. */
interface Node {
  findings: PlacedFinding[];
  edges: { path: string; doubt?: Doubt; node: Node }[];
  parents: Node[];
  /** There is a finding here, or somewhere further in. */
  differs: boolean;
}

/** A finding in a message. `cause` is the same wherever one change to a shared type shows. */
export interface TypeFinding extends Finding {
  path: string;
  cause?: object;
}

/** Compares the types of two contracts. Each pair is compared once, however many operations reach it. */
export class TypeComparer {
  readonly #sides: readonly [old: Forms, next: Forms];
  readonly #nodes = new Map<string, Node>();
  readonly #ids = new Map<Type, number>();

  constructor(old: TypeTable, next: TypeTable) {
    this.#sides = [new Forms(old), new Forms(next)];
  }

  /** Each difference, at the shortest path that leads to it. */
  compare(old: Type, next: Type): TypeFinding[] {
    const found: TypeFinding[] = [];
    const seen = new Map<Node, Set<Doubt | undefined>>();
    const queue: Node["edges"] = [{ path: "", node: this.#explore(old, next) }];
    for (const { path, doubt, node } of queue) {
      const visits = seen.get(node) ?? new Set();
      if (!node.differs || visits.has(doubt)) continue;
      seen.set(node, visits.add(doubt));
      const within = (inner?: Doubt): Doubt | undefined => (doubt === "opaque" ? doubt : (inner ?? doubt));
      for (const cause of node.findings)
        found.push({ ...cause, ...doubted(cause, within(cause.doubt)), path: path + cause.path, cause });
      for (const edge of node.edges) queue.push({ path: path + edge.path, doubt: within(edge.doubt), node: edge.node });
    }
    return found;
  }

  /** Whether either type has values with parts, whose way of being written then matters. */
  hasParts(old: Type, next: Type): boolean {
    return [this.#sides[0].of([old]), this.#sides[1].of([next])].some(
      (forms) => forms?.some(({ kind }) => kind === "array" || kind === "object") ?? true,
    );
  }

  #explore(old: Type, next: Type): Node {
    const pending: [Node, Type[], Type[]][] = [];
    const nodeFor = (olds: readonly Type[], nexts: readonly Type[]): Node => {
      const [before, after] = [this.#resolve(olds, this.#sides[0]), this.#resolve(nexts, this.#sides[1])];
      const key = `${this.#key(before)}/${this.#key(after)}`;
      const known = this.#nodes.get(key);
      if (known) return known;
      const node: Node = { findings: [], edges: [], parents: [], differs: false };
      this.#nodes.set(key, node);
      pending.push([node, before, after]);
      return node;
    };
    const root = nodeFor([old], [next]);
    const differing = new Set<Node>();
    for (const [node, before, after] of pending) {
      const { findings, inner } = new TypeStep(this.#sides, before, after);
      node.findings = findings;
      node.edges = inner.map(({ path, doubt, ...types }) => ({ path, doubt, node: nodeFor(types.old, types.next) }));
      for (const edge of node.edges) edge.node.parents.push(node);
      if (findings.length > 0 || node.edges.some((edge) => edge.node.differs)) differing.add(node);
    }
    for (const node of differing) {
      node.differs = true;
      for (const parent of node.parents) differing.add(parent);
    }
    return root;
  }

  /** A plain reference is its target, so that all uses of a declaration meet in one node. */
  #resolve(types: readonly Type[], { table }: Forms): Type[] {
    const target = (type: Type): Type =>
      (type.ref !== undefined && hasOnly(type, ["ref", "description"]) && table.get(type.ref)) || type;
    return [...new Set(types.map(target))];
  }

  #key(types: readonly Type[]): string {
    for (const type of types) if (!this.#ids.has(type)) this.#ids.set(type, this.#ids.size);
    return types.map((type) => this.#ids.get(type)).join();
  }
}

function doubted({ effect, message }: Finding, doubt: Doubt | undefined): Partial<Finding> {
  if (!doubt || effect === "other" || (effect === "neutral" && doubt === "overlap")) return {};
  const where = doubt === "overlap" ? "among oneOf branches that overlap" : "here";
  return { effect: "other", message: `${message}, which cannot be judged ${where}` };
}
