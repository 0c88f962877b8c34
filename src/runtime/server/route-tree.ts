import type { OperationDescriptor } from "../descriptors.js";
import { decodeOrKeep } from "../fields/pairs.js";
import { parseTemplate, type Segment } from "../templates.js";

export interface Route {
  /** The operation's method name. */
  name: string;
  operation: OperationDescriptor;
  path: string;
  segments: Segment[];
  variables: string[];
  /** The routes of this method and shape, this one included. */
  twins: Route[];
}

interface Node {
  routes: Map<string, Route[]>;
  literals: Map<string, Node>;
  /** Segments with variables, the most literal text first. */
  patterns: { literals: string[]; key: string; node: Node }[];
  catchAll?: Node;
}

/** Offered each node at which a path ends, the most specific first; the search stops at a result. */
type Visitor<T> = (routes: ReadonlyMap<string, Route[]>) => T | undefined;

const createNode = (): Node => ({ routes: new Map(), literals: new Map(), patterns: [] });
const trees = new WeakMap<object, RouteTree>();

/** Finds routes segment by segment, so the cost does not depend on how many there are. */
export class RouteTree {
  readonly routes: Route[] = [];
  readonly #root = createNode();

  /** One tree serves all routers of a contract, so that a literal wins even over a template in another router. */
  static of(operations: Readonly<Record<string, OperationDescriptor>>): RouteTree {
    const tree = trees.get(operations) ?? new RouteTree(operations);
    trees.set(operations, tree);
    return tree;
  }

  private constructor(operations: Readonly<Record<string, OperationDescriptor>>) {
    for (const [name, operation] of Object.entries(operations)) {
      for (const path of [operation.path, ...(operation.aliases ?? [])]) {
        const segments = parseTemplate(path);
        const { routes } = segments.reduce(descend, this.#root);
        const method = operation.method.toUpperCase();
        const twins = routes.get(method) ?? [];
        const route = {
          name,
          operation,
          path,
          segments,
          variables: segments.flatMap(({ variables }) => variables),
          twins,
        };
        twins.push(route);
        routes.set(method, twins);
        this.routes.push(route);
      }
    }
  }

  /** The routes for a request. `values` receives the raw text of their variables. */
  find(method: string, path: string, values: string[]): Route[] | undefined {
    return this.search(
      path,
      values,
      (routes) => routes.get(method) ?? (method === "HEAD" ? routes.get("GET") : undefined),
    );
  }

  search<T>(path: string, values: string[], visit: Visitor<T>): T | undefined {
    return path[0] === "/" ? search(this.#root, path, 1, values, visit) : undefined;
  }
}

function descend(node: Node, { literals, variables, catchAll }: Segment): Node {
  if (catchAll) {
    node.catchAll ??= createNode();
    return node.catchAll;
  }
  if (variables.length === 0) {
    const text = decodeOrKeep(literals[0] ?? "").replaceAll("%", "%25");
    const child = node.literals.get(text) ?? createNode();
    node.literals.set(text, child);
    return child;
  }
  const key = literals.join("{}");
  const known = node.patterns.find((pattern) => pattern.key === key);
  if (known) return known.node;
  const pattern = { literals, key, node: createNode() };
  node.patterns.push(pattern);
  node.patterns.sort((a, b) => b.literals.join("").length - a.literals.join("").length);
  return pattern.node;
}

function search<T>(node: Node, path: string, start: number, values: string[], visit: Visitor<T>): T | undefined {
  if (start > path.length) return visit(node.routes);
  const slash = path.indexOf("/", start);
  const end = slash < 0 ? path.length : slash;
  const segment = path.slice(start, end);
  const literal = node.literals.get(segment.includes("%") ? decodeOrKeep(segment).replaceAll("%", "%25") : segment);
  let found = literal && search(literal, path, end + 1, values, visit);
  const count = values.length;
  for (const pattern of node.patterns) {
    if (found !== undefined) return found;
    if (capture(segment, pattern.literals, values)) found = search(pattern.node, path, end + 1, values, visit);
    if (found === undefined) values.length = count;
  }
  if (found !== undefined || !node.catchAll || start === path.length) return found;
  values.push(path.slice(start));
  found = visit(node.catchAll.routes);
  if (found === undefined) values.length = count;
  return found;
}

/** Splits a segment at its literals, from the right, so that `{name}.{ext}` takes the last dot. No value is empty. */
function capture(segment: string, literals: readonly string[], values: string[]): boolean {
  const first = literals[0] ?? "";
  const last = literals[literals.length - 1] ?? "";
  if (!segment.startsWith(first) || !segment.endsWith(last)) return false;
  const count = values.length;
  let end = segment.length - last.length;
  for (let index = literals.length - 2; index > 0; index--) {
    const literal = literals[index] ?? "";
    const at = segment.lastIndexOf(literal, end - literal.length - 1);
    if (at <= first.length) return false;
    values.splice(count, 0, segment.slice(at + literal.length, end));
    end = at;
  }
  if (end <= first.length) return false;
  if (values.length === count) values.push(segment.slice(first.length, end));
  else values.splice(count, 0, segment.slice(first.length, end));
  return true;
}
