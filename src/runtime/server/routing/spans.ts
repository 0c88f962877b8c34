import type { OperationDescriptor } from "../../core/descriptors.js";
import { parseTemplate, type Segment } from "../../core/templates.js";
import { compileLayerPath, toLayerPath } from "./layer-paths.js";

// A variable with `segments` has slashes in its value, as the names of resources do in `/v1/{name=shelves/*}`.

/** A route's path with such variables expanded into their segments. */
export interface Span {
  /** The variables that are expanded. */
  names: string[];
  /** The segments that lead to the route one by one. */
  head: Segment[];
  /** What follows them, if that starts with a `**`. */
  tail: { key: string; regexp: RegExp } | undefined;
  /** The values of the route's variables in a path that matches it. */
  valuesIn(path: string): string[] | undefined;
}

const VARIABLE = /\{\*?([^{}]+)\}/g;
const MANY = "**";

export function spanOf(path: string, { parameters = [] }: OperationDescriptor): Span | undefined {
  const forms = new Map(parameters.flatMap(({ name, segments }) => (segments === undefined ? [] : [[name, segments]])));
  if (forms.size === 0) return undefined;
  const piecesOf = (name: string): string[] =>
    forms.get(name)?.split("/") ?? [path.endsWith(`{*${name}}`) ? MANY : "*"];
  const written = parseTemplate(
    path.replace(VARIABLE, (_, name: string) =>
      piecesOf(name)
        .map((piece) => (piece === MANY ? "{many}" : piece === "*" ? "{one}" : piece))
        .join("/"),
    ),
  );
  const many = written.findIndex(({ variables }) => variables.includes("many"));
  const rest = many < 0 ? undefined : toLayerPath(written.slice(many), ["many"]);
  const whole = compileLayerPath(toLayerPath(written, ["many"]));
  return {
    names: [...forms.keys()],
    head: many < 0 ? written : written.slice(0, many),
    tail: rest === undefined ? undefined : { key: rest, regexp: compileLayerPath(rest) },
    valuesIn(sent) {
      const captures = whole.exec(sent)?.slice(1);
      const fill = (piece: string): string => (piece[0] === "*" ? (captures?.shift() ?? "") : piece);
      return captures && Array.from(path.matchAll(VARIABLE), ([, name = ""]) => piecesOf(name).map(fill).join("/"));
    },
  };
}
