import { routeShape, routeTemplate } from "../../../hir/routes.js";
import { Claims } from "../names/claims.js";
import type { Token } from "../syntax/token.js";
import type { Context } from "../types/context.js";
import type { Placed } from "./operation.js";

/** Within one interface the same route twice is an error, and across interfaces a warning. */
export function checkRoutes(
  placed: readonly Placed[],
  severity: "error" | "warning",
  clashes: Set<Token>,
  { reporter }: Context,
): void {
  const first = new Map<string, { at: Token; shared: boolean }>();
  for (const { operation, routesAt, at: name } of placed.filter(({ operation }) => !operation.trigger)) {
    operation.routes.forEach((route, index) => {
      const shape = routeShape(operation.method, route);
      const [at, earlier] = [routesAt[index] ?? name, first.get(shape)];
      if (!earlier) first.set(shape, { at, shared: route.shared === true });
      if (!earlier || (earlier.shared && route.shared)) return;
      const subject = `${operation.method} ${routeTemplate(route)}`;
      const message =
        severity === "error"
          ? `the interface has ${subject} twice`
          : `two interfaces have ${subject}; each one's router works, and the module's refuses to start`;
      reporter[severity](severity === "error" ? "duplicate-route" : "same-route", message, at, {
        help: "give one of them another path or verb",
        related: { message: "the other route is here", at: earlier.at },
      });
      clashes.add(name);
    });
  }
}

export function checkIds(placed: readonly Placed[], context: Context): void {
  const ids = new Claims("operation id", context);
  const known = new Set(
    placed.filter(({ operation, at }) => ids.claim(operation.id, at)).map(({ operation }) => operation.id),
  );
  for (const {
    operation: { trigger },
    at,
  } of placed) {
    if (trigger?.operation === undefined || known.has(trigger.operation)) continue;
    context.reporter.error("unknown-name", `there is no operation \`${trigger.operation}\``, at, {
      help: "give @callback the id of the operation that registers it",
    });
  }
}
