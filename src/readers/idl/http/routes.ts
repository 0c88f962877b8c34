import { compact } from "../../../hir/json.js";
import type { Route } from "../../../hir/model.js";
import { isToken } from "../../../hir/operations.js";
import { routeTemplate, routeVariables, splitSuffix } from "../../../hir/routes.js";
import { nearest } from "../../../source/diagnostics.js";
import { VERBS } from "../../../vocabulary/idl-annotations.js";
import { defaultPath, normalizePath } from "../../../vocabulary/idl-http.js";
import type { Token } from "../syntax/token.js";
import type { Use } from "../types/annotation-use.js";
import type { Annotations } from "../types/annotations.js";
import type { Context } from "../types/context.js";
import type { Bound } from "./binding.js";

export interface Template {
  route: Route;
  variables: string[];
  /** The names in `{?a,b}`. */
  query: string[];
  at: Token;
}

export interface Routing {
  /** Absent where no verb is given. */
  verb?: { method: string; at: Token };
  templates: Template[];
}

export function readRouting(annotations: Annotations, { reporter }: Context): Routing {
  const routing: Routing = { templates: [] };
  for (const use of annotations.takeAll(...VERBS, "path", "route")) {
    const method =
      use.name === "route" ? use.text(use.need("method")) : use.name === "path" ? undefined : use.name.toUpperCase();
    if (method !== undefined) {
      if (!isToken(method))
        use.fail(`\`${method}\` cannot be an HTTP method`, "use letters alone", use.get("method")?.at);
      routing.verb ??= { method, at: use.at };
      if (method !== routing.verb.method) {
        const details = {
          help: "keep one verb, or declare a second method",
          related: { message: `${routing.verb.method} is given here`, at: routing.verb.at },
        };
        reporter.error(
          "verb-conflict",
          `the method has two verbs, ${routing.verb.method} and ${method}`,
          use.at,
          details,
        );
      }
    }
    const argument = use.get("path") ?? (use.name === "path" ? use.need() : undefined);
    const text = use.text(argument);
    if (!argument || text === undefined) continue;
    routing.templates.push(
      use.name === "route" ? exactTemplate(text, argument.at, use) : parseTemplate(text, argument.at, use),
    );
  }
  return routing;
}

/** `@route` takes its path as OpenAPI does: as it is. */
function exactTemplate(text: string, at: Token, use: Use): Template {
  const route = splitSuffix(text.startsWith("/") ? text : `/${text}`);
  if (use.flag(use.get("catch_all")) && /\/\{[^{}]+\}$/.test(route.path)) route.catchAll = true;
  return { route, variables: routeVariables(route.path), query: [], at };
}

function parseTemplate(text: string, at: Token, use: Use): Template {
  const { reporter } = use.scope.context;
  const fail = (part: string, message: string, help: string): void =>
    reporter.error("bad-route", message, at.within(part), { help });
  const query: string[] = [];
  const path = normalizePath(
    text.replace(/\{\?([^{}]*)\}/g, (_, names: string) => {
      query.push(
        ...names
          .split(",")
          .map((name) => name.trim())
          .filter((name) => name !== ""),
      );
      return "";
    }),
  );
  const [first, second] = path.match(/\{\*[^{}]+\}/g) ?? [];
  if (first && second) {
    reporter.error("bad-route", "the route has two catch-alls", at.within(second), {
      help: "keep one, as the last segment",
      related: { message: "the first is here", at: at.within(first) },
    });
  } else if (first && !path.endsWith(`/${first}`))
    fail(first, "a catch-all must be the whole last segment", "move it to the end, or remove its `*`");
  const route = compact<Route>({ path: path.replace(/\{\*(?=[^{}])/g, "{"), catchAll: first ? true : undefined });
  const stray = /[{}?#]/.exec(route.path.replace(/\{[^{}]+\}/g, ""))?.[0];
  if (stray)
    fail(stray, `a route cannot have \`${stray}\` here`, "write a variable as {name}, and query parameters as {?a,b}");
  const variables = routeVariables(route.path);
  const repeated = variables.find((name, index) => variables.indexOf(name) !== index);
  if (repeated) fail(`{${repeated}}`, `the route has {${repeated}} twice`, "rename one of them");
  return { route, variables, query, at };
}

/** Checks the templates against the parameters, and gives each distinct route. */
export function bindRoutes(
  templates: readonly Template[],
  parameters: readonly Bound[],
  name: Token,
  { reporter }: Context,
): [Template, ...Template[]] {
  const inputs = parameters.filter(({ direction }) => direction !== "out");
  const inPath = inputs.filter(({ source }) => source === "path");
  for (const { route, variables, query, at } of templates) {
    for (const [source, names] of [
      ["path", variables],
      ["query", query],
    ] as const) {
      for (const variable of names.filter(
        (wire) => !inputs.some((input) => input.source === source && input.wire === wire),
      )) {
        const free = inputs.filter((input) => !input.stated && input.source !== "path").map((input) => input.name.text);
        const meant = free.find((other) => other.includes(variable)) ?? nearest(variable, free);
        const help = meant
          ? `rename \`${meant}\` to \`${variable}\`, or write @${source}("${variable}") before it`
          : `add a parameter with @${source}("${variable}")`;
        const written = [`{${variable}}`, `{*${variable}}`].find((form) => at.text.includes(form)) ?? variable;
        reporter.error(
          "unbound-route-variable",
          `no parameter is bound to {${source === "query" ? "?" : ""}${variable}}`,
          source === "path" ? at.within(written) : at,
          { help },
        );
      }
    }
    for (const { wire } of inputs.filter((input) => route.path.split("/").includes(`:${input.wire}`))) {
      reporter.warning("literal-colon", `\`:${wire}\` is literal text, not a variable`, at.within(`:${wire}`), {
        help: `write {${wire}}`,
      });
    }
    for (const { wire, name: parameter } of inPath.filter((input) => !variables.includes(input.wire))) {
      const details = {
        help: `put {${wire}} into every route of the method`,
        related: { message: "this route lacks it", at },
      };
      reporter.error(
        "missing-route-variable",
        `the path parameter \`${wire}\` is not in every route`,
        parameter,
        details,
      );
    }
  }
  const distinct = new Map<string, Template>();
  for (const template of templates) {
    const key = routeTemplate(template.route) + (template.route.suffix ?? "");
    if (!distinct.has(key)) distinct.set(key, template);
  }
  const variables = inPath.map(({ wire }) => wire);
  const [first = { route: { path: defaultPath(name.text, variables) }, variables, query: [], at: name }, ...others] =
    distinct.values();
  return [first, ...others];
}
