import type { Type } from "../hir/model.js";
import { hasOnly, type TypeTable } from "../hir/type-table.js";
import { type Finding, within } from "./finding.js";
import type { Doubt, Inner, PlacedFinding, Position, Step } from "./form-step.js";
import { Forms } from "./forms.js";
import type { Spelling } from "./spelling.js";
import { type Spot, spotsAt } from "./spots.js";
import { type Comparing, TypeStep } from "./type-step.js";

/** An old and a new type that have been compared. Recursive types make these a graph with cycles. */
interface Node {
  findings: PlacedFinding[];
  edges: Edge[];
  parents: Node[];
  /** There is a finding here, or somewhere further in. */
  differs: boolean;
}

interface Edge extends Position {
  node: Node;
  /** The new type as it is written here, or else the nearest one around it. */
  use?: Type;
  /** It refers to another declaration than it did. */
  isRedirected: boolean;
}

/** A finding in a message. `cause` is the same wherever one change to a shared type shows. */
export interface TypeFinding extends Finding {
  path: string;
  cause?: object;
}

/** Compares the types of two contracts. Each pair is compared once, however many operations reach it. */
export class TypeComparer {
  readonly #comparing: Comparing;
  readonly #nodes = new Map<string, Node>();
  readonly #ids = new Map<Type, number>();

  private constructor(comparing: Comparing) {
    this.#comparing = comparing;
  }

  static of(old: TypeTable, next: TypeTable): TypeComparer {
    const sides = [new Forms(old), new Forms(next)] as const;
    // A step that tries one variant against another needs a finished answer, so that has a graph of its own.
    const trials = new TypeComparer({ sides });
    const findingsOf = ({ findings, inner }: Step): Finding[] => [
      ...findings,
      ...inner.flatMap((types) => trials.compare(types)),
    ];
    return new TypeComparer({ sides, findingsOf });
  }

  /** Each difference, at the shortest path that leads to it. */
  compare(types: Inner): TypeFinding[] {
    const found: TypeFinding[] = [];
    const seen = new Map<Node, Set<Doubt | undefined>>();
    const queue = [this.#explore(types)];
    for (const { path, doubt, node, use, isRedirected } of queue) {
      const visits = seen.get(node) ?? new Set();
      if (!node.differs || visits.has(doubt)) continue;
      seen.set(node, visits.add(doubt));
      const further = (inner?: Doubt): Doubt | undefined => (doubt === "opaque" ? doubt : (inner ?? doubt));
      for (const cause of node.findings) {
        const isOfUse = isRedirected && cause.id === "type-changed" && cause.path === "";
        const spots: readonly Spot[] = isOfUse ? spotsAt("new", use, "$ref") : cause.spots;
        const finding = { ...cause, ...doubted(cause, further(cause.doubt)), spots, path: path + cause.path, cause };
        found.push(within(finding, spotsAt("new", use)));
      }
      for (const edge of node.edges)
        if (edge.node.differs)
          queue.push({ ...edge, path: path + edge.path, doubt: further(edge.doubt), use: edge.use ?? use });
    }
    return found;
  }

  /** Whether both types have values with parts, whose way of being written then matters. */
  haveParts(old: Type, next: Type): boolean {
    const { sides } = this.#comparing;
    return [sides[0].of([old]), sides[1].of([next])].every(
      (forms) => forms?.some(({ kind }) => kind === "array" || kind === "object") ?? true,
    );
  }

  #explore(types: Inner): Edge {
    const { sides } = this.#comparing;
    const pending: [Node, Type[], Type[], Spelling][] = [];
    const edgeFor = ({ path, doubt, old, next, spelling }: Inner): Edge => {
      const [before, after] = [this.#resolve(old, sides[0]), this.#resolve(next, sides[1])];
      const key = `${this.#key(before)}/${this.#key(after)}/${spelling.key}`;
      const node = this.#nodes.get(key) ?? { findings: [], edges: [], parents: [], differs: false };
      if (!this.#nodes.has(key)) pending.push([node, before, after, spelling]);
      this.#nodes.set(key, node);
      const [use] = next;
      return { path, doubt, node, use, isRedirected: use?.ref !== undefined && use.ref !== old[0]?.ref };
    };
    const root = edgeFor(types);
    const differing = new Set<Node>();
    for (const [node, before, after, spelling] of pending) {
      const { findings, inner } = new TypeStep(this.#comparing, before, after, spelling);
      node.findings = findings;
      node.edges = inner.map(edgeFor);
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
