import type { Operation, Parameter, Route } from "../hir/model.js";
import { routeShape } from "../hir/routes.js";
import type { TypeTable } from "../hir/type-table.js";
import { X } from "../vocabulary/openapi.js";
import { segmentsOf } from "../vocabulary/segments.js";

export interface Span {
  /** The segments that a path variable spans, as in `shelves/*`. */
  segments: string;
  /** Only its pattern shows them, and decides; a value of another form travels with its slashes escaped. */
  anyForm?: true;
}

/**
 * The path parameters that span segments. Where another operation has those paths already, a variable keeps its slashes
 * escaped: otherwise its calls would reach that one, or take its requests.
 */
export function findSpans(operations: readonly Operation[], types: TypeTable): Map<Parameter, Span> {
  const spans = new Map<Parameter, Span>();
  const all = operations.map((operation) => {
    const forms = operation.parameters.flatMap((it) => {
      const form = segmentsOf(it, types);
      return form === undefined ? [] : [[it, form] as const];
    });
    return { operation, forms };
  });
  const spanning = all.filter(({ forms }) => forms.length > 0);
  if (spanning.length === 0) return spans;
  const plain = all.flatMap(({ operation: { method, routes }, forms }) =>
    forms.length > 0 ? [] : routes.map((route) => piecesOf(method, route)),
  );
  /** The shape of the first route that is written out in each way. */
  const taken = new Map(plain.map((pieces) => [pieces.join("/"), ""]));
  for (const { operation, forms } of spanning) {
    const [route] = operation.routes;
    const path = forms.reduce(
      (text, [{ name }, form]) => text.replace(`{${name}}`, form.replace("**", "{...}").replaceAll("*", "{one}")),
      route.path,
    );
    const pieces = piecesOf(operation.method, { ...route, path });
    const shape = routeShape(operation.method, route);
    const isInferred = forms.every(([{ extras }]) => extras?.[X.segments] === undefined);
    if ((taken.get(pieces.join("/")) ?? shape) !== shape) continue;
    if (isInferred && plain.some((other) => covers(other, pieces))) continue;
    taken.set(pieces.join("/"), shape);
    for (const [parameter, segments] of forms)
      spans.set(parameter, { segments, ...(isInferred && !route.shared && { anyForm: true }) });
  }
  return spans;
}

/** The method, then each segment, with `*` for a variable and `**` for one that takes several. */
function piecesOf(method: string, { path, catchAll }: Route): string[] {
  const marked = path.replace(catchAll ? /\{[^{}]+\}$/ : "{...}", "**").replace(/\{[^{}]+\}/g, "*");
  return [method, ...marked.split("/").slice(1)];
}

function covers(general: readonly string[], pieces: readonly string[]): boolean {
  const isLongEnough = general.at(-1) === "**" ? pieces.length >= general.length : pieces.length === general.length;
  return isLongEnough && general.every((piece, index) => /^\*+$/.test(piece) || piece === pieces[index]);
}
