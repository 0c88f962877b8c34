import type { OperationDescriptor } from "../../core/descriptors.js";
import { append, decodeOrKeep } from "../../core/fields/pairs.js";
import { parseTemplate, type Segment } from "../../core/templates.js";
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
  /** The routes with the same method and the same path apart from variable names, including this one. */
  overlappingRoutes: Route[];
}

// The ways in which a request's path may differ from its route's, as bits. A tolerance is the set that is accepted.
export const EXACT = 0;
export const OTHER_CASE = 1;
export const TRAILING_SLASH = 2;
export const ANY_VARIANT = OTHER_CASE | TRAILING_SLASH;

interface Node {
  routes: Map<string, Route[]>;
  literals: Map<string, Node>;
  /** The same nodes, by their literal in lower case. */
  anyCase: Map<string, Node[]>;
  /** Segments with variables, the most literal text first. */
  patterns: { key: string; weight: number; shortest: number; regexp: RegExp | undefined; node: Node }[];
  /** Path endings that start with a `**` and are matched as a whole, the longest first. */
  tails: { key: string; regexp: RegExp; node: Node }[];
  catchAll?: Node;
}

/**
 * Is called for each node at which a path ends, the most specific first, until it returns a result. `difference` says
 * how the path differs from that of those routes.
 */
type Visitor<T> = (routes: ReadonlyMap<string, Route[]>, difference: number) => T | undefined;

interface Search<T> {
  path: string;
  visit: Visitor<T>;
  /** The differences that still count as a match. */
  tolerance: number;
}

const createNode = (): Node => ({
  routes: new Map(),
  literals: new Map(),
  anyCase: new Map(),
  patterns: [],
  tails: [],
});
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
      // A route that the contract declares explicitly wins over an expanded one.
      const [other] = node.routes.get(route.method) ?? [];
      if (!other || (other.span && route.overlappingRoutes.some(({ name }) => name === other.name)))
        this.#add({ ...route, span }, node);
    }
  }

  #add(fields: Omit<Route, "overlappingRoutes">, { routes }: Node): void {
    const overlapping = routes.get(fields.method) ?? [];
    const route = { ...fields, overlappingRoutes: overlapping };
    overlapping.push(route);
    routes.set(route.method, overlapping);
    this.routes.push(route);
  }

  search<T>(path: string, visit: Visitor<T>, tolerance = EXACT): T | undefined {
    return path[0] === "/" ? search(this.#root, 1, EXACT, { path, visit, tolerance }) : undefined;
  }
}

/** Only for ASCII, because a pattern compares all other letters in their percent-encoded form. */
function lowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** One key for all the ways in which clients percent-encode a literal. None of them encodes a letter or a digit. */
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
    const known = node.literals.get(key);
    if (known) return known;
    const child = createNode();
    node.literals.set(key, child);
    append(node.anyCase, lowerCase(key), child);
    return child;
  }
  const key = literals.join("{}");
  const known = node.patterns.find((pattern) => pattern.key === key);
  if (known) return known.node;
  const weight = literals.join("").length;
  const regexp = key === "{}" ? undefined : compileLayerPath(toLayerPath([segment]));
  const pattern = { key, weight, shortest: weight + variables.length, regexp, node: createNode() };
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

function search<T>(node: Node, start: number, difference: number, query: Search<T>): T | undefined {
  const { path, visit, tolerance } = query;
  if (start > path.length) return visit(node.routes, difference);
  const slash = path.indexOf("/", start);
  const end = slash < 0 ? path.length : slash;
  const segment = path.slice(start, end);
  const literal = node.literals.size > 0 ? node.literals.get(literalKey(segment)) : undefined;
  let found = literal && search(literal, end + 1, difference, query);
  if (tolerance & OTHER_CASE) {
    for (const other of node.anyCase.get(lowerCase(literalKey(segment))) ?? [])
      if (other !== literal) found ??= search(other, end + 1, difference | OTHER_CASE, query);
  }
  if (tolerance & TRAILING_SLASH && start === path.length) found ??= visit(node.routes, difference | TRAILING_SLASH);
  for (const { shortest, regexp, node: child } of node.patterns) {
    if (found !== undefined) return found;
    const further = regexp ? differenceFrom(regexp, `/${segment}`, tolerance) : EXACT;
    if (segment.length >= shortest && further !== undefined)
      found = search(child, end + 1, difference | further, query);
  }
  for (const tail of node.tails) {
    if (found !== undefined) return found;
    const further = differenceFrom(tail.regexp, path.slice(start - 1), tolerance);
    if (further !== undefined) found = visit(tail.node.routes, difference | further);
  }
  return found === undefined && node.catchAll && start < path.length ? visit(node.catchAll.routes, difference) : found;
}

/** The least difference with which a text matches a pattern, if it does so within the tolerance. */
function differenceFrom(regexp: RegExp, text: string, tolerance: number): number | undefined {
  if (regexp.test(text)) return EXACT;
  if (tolerance & OTHER_CASE && new RegExp(regexp, "i").test(text)) return OTHER_CASE;
  if (!(tolerance & TRAILING_SLASH) || !text.endsWith("/")) return undefined;
  const rest = differenceFrom(regexp, text.slice(0, -1), tolerance & OTHER_CASE);
  return rest === undefined ? undefined : rest | TRAILING_SLASH;
}
