import type { Operation, Route } from "../../hir/model.js";
import { routeTemplate, routeVariables } from "../../hir/routes.js";
import { VERBS } from "../../vocabulary/idl-annotations.js";
import { defaultPath, normalizePath } from "../../vocabulary/idl-http.js";
import { literal } from "./text.js";
import { named, type Writer } from "./writer.js";

/** The annotations for the verb and the routes of the method `name`, whose verb is `usual` without them. */
export function routeMarks(operation: Operation, name: string, usual: string, writer: Writer): string[] {
  const { method, routes, trigger } = operation;
  const verb = VERBS.find((word) => word.toUpperCase() === method);
  const [first, second] = routes;
  const isDefault = !second && !first.catchAll && first.suffix === undefined && first.path === defaultPath(name, []);
  const shared = writer.flag("shared_route", routes.some((route) => route.shared) || undefined);
  if (trigger || isDefault)
    return [...(method === usual ? [] : [verb ? writer.mark(verb) : writer.mark("route", literal(method))]), ...shared];
  const marks = routes.map((route) =>
    verb && isTemplate(route)
      ? writer.mark(verb, literal(routeTemplate(route)))
      : writer.mark(
          "route",
          literal(method),
          literal(route.path + (route.suffix ?? "")),
          named("catch_all", route.catchAll),
        ),
  );
  return [...marks, ...shared];
}

/** Whether a verb's annotation would take the route as it is. */
function isTemplate({ path, suffix }: Route): boolean {
  const variables = routeVariables(path);
  const isTidy =
    suffix === undefined && normalizePath(path) === path && !/[{}?#]/.test(path.replace(/\{[^{}*?][^{}]*\}/g, ""));
  return isTidy && new Set(variables).size === variables.length;
}
