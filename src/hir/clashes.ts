import { groupBy } from "./json.js";
import type { Hir } from "./model.js";
import { routeShape } from "./routes.js";

/** The routes that one router cannot serve, because several operations have them: IDL interfaces may each use `/add`. */
export function clashingRoutes({ groups }: Hir): string[] {
  const uses = groups.flatMap(({ operations }) =>
    operations.flatMap(({ id, method, routes }) => routes.map((route) => ({ id, method, route }))),
  );
  return [...groupBy(uses, ({ method, route }) => routeShape(method, route)).values()].flatMap((twins) => {
    const ids = new Set(twins.map(({ id }) => id));
    const [{ method, route }] = twins;
    const isClash = ids.size > 1 && !twins.every((twin) => twin.route.shared);
    return isClash ? `${method} ${route.path} (${[...ids].join(", ")})` : [];
  });
}
