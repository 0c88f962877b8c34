import type { Parameter, Route } from "../../hir/model.js";
import { routeVariables } from "../../hir/routes.js";
import type { Node } from "../../source/node.js";
import { X } from "../../vocabulary/openapi.js";
import { isSegmentForm } from "../../vocabulary/segments.js";
import type { Context } from "./context.js";
import { type Declared, readParameter } from "./parameters.js";

/** Makes the route's variables and the path parameters match one to one. */
export function bindRoute(
  operation: Node,
  written: Route,
  declared: readonly Declared[],
  context: Context,
): { route: Route; parameters: Parameter[] } {
  const { reporter } = context;
  const named = new Set(declared.filter((parameter) => parameter.in === "path").map(({ name }) => name));
  const { route, forms } = readTemplate(written, named, operation.get(X.catchAll).value === true);
  const variables = new Set(routeVariables(route.path));
  const parameters = declared.flatMap((stated) => {
    const parameter = variables.has(stated.name) ? stated : inQuery(stated, route, declared);
    const { node, name } = parameter;
    if (parameter.in === "body" || parameter.in === "formData") return [];
    if (parameter.in === "path" && !variables.has(name)) {
      const help = `put {${name}} into the path, or change the parameter's \`in\``;
      reporter.warning(
        "unused-path-parameter",
        `the path has no {${name}}; the parameter is left out`,
        node.get("name"),
        { help },
      );
      return [];
    }
    if (parameter.in === "header" && /^(accept|content-type)$/i.test(name)) {
      const message = `the media types decide \`${name}\`; as a parameter it is passed on unchecked`;
      reporter.warning("reserved-header", message, node.get("name"), { help: "remove the parameter" });
    }
    return readParameter(parameter, context) ?? [];
  });
  for (const name of variables) {
    if (named.has(name)) continue;
    const help = `add a parameter with \`name: ${name}\` and \`in: path\``;
    reporter.warning("undeclared-path-variable", `{${name}} has no parameter; it is read as a string`, operation, {
      help,
    });
    parameters.push({ name, in: "path", required: true, type: { kind: "string" }, style: "simple", explode: false });
  }
  for (const parameter of parameters) {
    const form = parameter.in === "path" ? forms.get(parameter.name) : undefined;
    if (form !== undefined) parameter.extras = { ...parameter.extras, [X.segments]: form };
  }
  return { route, parameters };
}

/** A path parameter that stands in the path's query, as in `/now?city={city}`, is a parameter of the query. */
function inQuery(parameter: Declared, { suffix = "" }: Route, all: readonly Declared[]): Declared {
  if (parameter.in !== "path" || suffix[0] !== "?") return parameter;
  const [name] = [...new URLSearchParams(suffix)].find(([, value]) => value === `{${parameter.name}}`) ?? [];
  const isFree = name !== undefined && !all.some((other) => other.in === "query" && other.name === name);
  return isFree ? { ...parameter, name, in: "query", component: undefined } : parameter;
}

/**
 * Gateways declare plain `name`, and say more in the path: `{+name}`, `{name+}` and `{name*}` are catch-alls, and
 * `{name=shelves/*}` spans segments in that form.
 */
function readTemplate(
  written: Route,
  named: ReadonlySet<string>,
  isCatchAll: boolean,
): { route: Route; forms: Map<string, string> } {
  const forms = new Map<string, string>();
  let greedy = isCatchAll;
  const path = written.path.replace(/\{([^{}]+)\}/g, (variable, name: string, offset: number, whole: string) => {
    if (named.has(name)) return variable;
    const isLast = offset + variable.length === whole.length;
    const [, stem = "", form] = /^([\w.-]+)=(.+)$/.exec(name) ?? [];
    if (form === "*" || isSegmentForm(form)) {
      if (form === "**" && isLast && whole[offset - 1] === "/") greedy = true;
      else if (form !== "*") forms.set(stem, form);
      return `{${stem}}`;
    }
    const plain = name.replace(/^[+*]|[+*]$/, "");
    greedy ||= isLast && named.has(plain);
    return named.has(plain) ? `{${plain}}` : variable;
  });
  return { route: { ...written, path, ...(greedy && /\/\{[^{}]+\}$/.test(path) && { catchAll: true }) }, forms };
}
