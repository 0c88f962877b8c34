import type { Operation } from "../hir/model.js";
import { routeShape, routeTemplate } from "../hir/routes.js";
import { isOpenByException } from "./access.js";
import type { Finding } from "./finding.js";
import type { Endpoint } from "./operation.js";
import { type Pair, pairUp } from "./pairing.js";

/** Finds for each old endpoint the new one that it has become: by its route or, failing that, by its id. */
export function pairEndpoints(olds: readonly Endpoint[], nexts: readonly Endpoint[]): Pair<Endpoint>[] {
  return pairUp(
    olds,
    nexts,
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.operation.id}`,
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.route.suffix}`,
    shapeOf,
    ({ operation }) => operation.id,
  );
}

/** Whether an endpoint came, went or moved. */
export function compareRoutes([from, to]: Pair<Endpoint>, olds: readonly Endpoint[]): Finding[] {
  const { routes, trigger } = (to ?? from).operation;
  const noun = routes.length > 1 ? "route" : trigger ? "webhook" : "operation";
  if (!to) return [{ id: "operation-removed", effect: "other", message: `the ${noun} was removed`, spots: [] }];
  if (from) {
    const message = `the operation moved from ${titleOf(from)}`;
    return shapeOf(from) === shapeOf(to) ? [] : [{ id: "operation-moved", effect: "other", message, spots: [] }];
  }
  const mayTakeOver = to.route.shared && olds.some((other) => shapeOf(other) === shapeOf(to));
  const risky = isOpenByException(to);
  const remark = mayTakeOver ? ", and may take requests from its twin" : risky ? ", and needs no credentials" : "";
  const message = `the ${noun} was added${remark}`;
  return [{ id: "operation-added", effect: mayTakeOver ? "other" : "neutral", message, spots: [], risky }];
}

function hookName({ trigger }: Operation): string | undefined {
  return trigger && [trigger.operation, trigger.name].filter(Boolean).join(".");
}

function shapeOf({ operation, route }: Endpoint): string {
  return operation.trigger ? titleOf({ operation, route }) : routeShape(operation.method, route);
}

export function titleOf({ operation, route }: Omit<Endpoint, "hir">): string {
  const { method, trigger } = operation;
  return trigger
    ? `webhook ${method} ${hookName(operation)}`
    : `${method} ${routeTemplate(route)}${route.suffix ?? ""}`;
}
