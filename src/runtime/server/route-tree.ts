import type { OperationDescriptor } from "../core/descriptors.js";
import { decodeOrKeep } from "../core/fields/pairs.js";
import { parseTemplate, type Segment } from "../core/templates.js";
import { compileLayerPath, toLayerPath } from "./layer-paths.js";
import { type Span, spanOf } from "./spans.js";

export interface Route {
  /** The operation's method name. */
  name: string;
  operation: OperationDescriptor;
  /** In upper case. */
  method: string;
  path: string;
  segments: Segment[];
  variables: string[];
  /** An operation whose variables span segments has a route with this, and one without for escaped slashes. */
  span: Span | undefined;
  /** The routes of this method and shape, this one included. */
  twins: Route[];
}

interface Node {
  routes: Map<string, Route[]>;
  literals: Map<string, Node>;
  /** Segments with variables, the most literal text first. */
  patterns: { key: string; weight: number; fits(text: string): boolean; node: Node }[];
  /** What starts with several segments and is matched as a whole, the longest first. */
  tails: { key: string; regexp: RegExp; node: Node }[];
  catchAll?: Node;
}

/** Offered each node at which a path ends, the most specific first; the search stops at a result. */
type Visitor<T> = (routes: ReadonlyMap<string, Route[]>) => T | undefined;

const createNode = (): Node => ({ routes: new Map(), literals: new Map(), patterns: [], tails: [] });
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
        const variables = segments.flatMap((segment) => segment.variables);
        const method = operation.method.toUpperCase();
        this.#add(
          { name, operation, method, path, segments, variables, span: undefined },
          segments.reduce(descend, this.#root),
        );
      }
    }
    for (const route of [...this.routes]) {
      const span = spanOf(route.path, route.operation);
      if (!span) continue;
      const head = span.head.reduce(descend, this.#root);
      const node = span.tail ? descendToTail(head, span.tail) : head;
      // A route that the contract writes out itself keeps its requests.
      const [other] = node.routes.get(route.method) ?? [];
      if (!other || (other.span && route.twins.some(({ name }) => name === other.name)))
        this.#add({ ...route, span }, node);
    }
  }

  #add(fields: Omit<Route, "twins">, { routes }: Node): void {
    const twins = routes.get(fields.method) ?? [];
    const route = { ...fields, twins };
    twins.push(route);
    routes.set(route.method, twins);
    this.routes.push(route);
  }

  /** The routes for a request, which all have one shape. */
  find(method: string, path: string): Route[] | undefined {
    return this.search(path, (routes) => routes.get(method) ?? (method === "HEAD" ? routes.get("GET") : undefined));
  }

  search<T>(path: string, visit: Visitor<T>): T | undefined {
    return path[0] === "/" ? search(this.#root, path, 1, visit) : undefined;
  }
}

/** The same for the spellings that clients have for one literal. None of them escapes a letter or a digit. */
function literalKey(text: string): string {
  if (!text.includes("%") || /%(3\d|[46][1-9a-f]|[57][\da])/i.test(text)) return text;
  return decodeOrKeep(text).replaceAll("%", "%25");
}

function descend(node: Node, segment: Segment): Node {
  const { literals, variables, catchAll } = segment;
  if (catchAll) {
    node.catchAll ??= createNode();
    return node.catchAll;
  }
  if (variables.length === 0) {
    const key = literalKey(literals[0] ?? "");
    const child = node.literals.get(key) ?? createNode();
    node.literals.set(key, child);
    return child;
  }
  const key = literals.join("{}");
  const known = node.patterns.find((pattern) => pattern.key === key);
  if (known) return known.node;
  const weight = literals.join("").length;
  const regexp = key === "{}" ? undefined : compileLayerPath(toLayerPath([segment]), true);
  const fits = (text: string): boolean =>
    text.length >= weight + variables.length && (regexp?.test(`/${text}`) ?? true);
  const pattern = { key, weight, fits, node: createNode() };
  node.patterns.push(pattern);
  node.patterns.sort((a, b) => b.weight - a.weight);
  return pattern.node;
}

function descendToTail({ tails }: Node, tail: NonNullable<Span["tail"]>): Node {
  const known = tails.find(({ key }) => key === tail.key) ?? { ...tail, node: createNode() };
  if (!tails.includes(known)) tails.push(known);
  tails.sort((a, b) => b.key.length - a.key.length);
  return known.node;
}

function search<T>(node: Node, path: string, start: number, visit: Visitor<T>): T | undefined {
  if (start > path.length) return visit(node.routes);
  const slash = path.indexOf("/", start);
  const end = slash < 0 ? path.length : slash;
  const segment = path.slice(start, end);
  const literal = node.literals.size > 0 ? node.literals.get(literalKey(segment)) : undefined;
  let found = literal && search(literal, path, end + 1, visit);
  for (const pattern of node.patterns) {
    if (found !== undefined) return found;
    if (pattern.fits(segment)) found = search(pattern.node, path, end + 1, visit);
  }
  for (const tail of node.tails) {
    if (found !== undefined) return found;
    if (tail.regexp.test(path.slice(start - 1))) found = visit(tail.node.routes);
  }
  return found === undefined && node.catchAll && start < path.length ? visit(node.catchAll.routes) : found;
}
