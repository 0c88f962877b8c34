import { isObject } from "../hir/json.js";
import type { Hir, Operation, Server } from "../hir/model.js";
import { routeShape, routeTemplate } from "../hir/routes.js";
import { allOperations } from "../hir/walk.js";
import { toWire } from "../wire/operations.js";
import { Views } from "../wire/views/index.js";
import { changed, type Finding, isBreaking } from "./finding.js";
import { type Endpoint, OperationComparison } from "./operation.js";
import { pairUp } from "./pairing.js";
import { TypeComparer } from "./types.js";

export interface Difference {
  /** Whether a client of the old contract may fail against the new one. */
  breaking: boolean;
  /** `GET /pets/{id}` or `webhook POST newPet`; absent for a change to the contract as a whole. */
  operation?: string;
  operationId?: string;
  /** Where in the operation or the contract, as in `response 200 body.tags[]`. */
  path: string;
  message: string;
  /** The contract that has the operation: the new one, unless it was removed. */
  side: "old" | "new";
  /** The same wherever one change to a shared type shows. */
  cause?: object;
}

/** Compares what two contracts put on the wire, as a client of the old one sees it. */
export function diffContracts(old: Hir, next: Hir): Difference[] {
  const [before, after] = [new Views(old), new Views(next)];
  const pairs = pairUp(
    endpointsOf(old, before),
    endpointsOf(next, after),
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.operation.id}`,
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.route.suffix}`,
    shapeOf,
    ({ operation }) => operation.id,
  );
  const types = new TypeComparer(before.table, after.table);
  const differences = compareContracts(old, next);
  const compared = new Set<string>();
  for (const [from, to] of pairs) {
    const endpoint = to ?? from;
    const { id, routes, trigger } = endpoint.operation;
    const where = { operation: titleOf(endpoint), operationId: id, side: to ? "new" : "old" } as const;
    const report = (breaking: boolean, message: string): void =>
      void differences.push({ ...where, breaking, path: "", message });
    const noun = routes.length > 1 ? "route" : trigger ? "webhook" : "operation";
    if (!to) report(true, `the ${noun} was removed`);
    else if (!from) {
      const mayTakeOver = to.route.shared && pairs.some(([other]) => other && shapeOf(other) === shapeOf(to));
      report(!!mayTakeOver, `the ${noun} was added${mayTakeOver ? ", and may take requests from its twin" : ""}`);
    } else {
      if (shapeOf(from) !== shapeOf(to)) report(true, `the operation moved from ${titleOf(from)}`);
      if (compared.size === compared.add(JSON.stringify([from.operation.id, id])).size) continue;
      for (const { effect, sender, path, message, cause } of new OperationComparison(from, to, types).findings)
        differences.push({ ...where, breaking: isBreaking(effect, sender), path, message, cause });
    }
  }
  const keyOf = ({ operationId, operation, path, message }: Difference): string =>
    JSON.stringify([operationId, operation, path, message]);
  return [...new Map(differences.map((difference) => [keyOf(difference), difference])).values()];
}

function endpointsOf(hir: Hir, views: Views): Endpoint[] {
  return [...toWire(allOperations(hir), views).values()].flatMap((operation) =>
    operation.routes.map((route) => ({ hir, operation, route })),
  );
}

function hookName({ trigger }: Operation): string | undefined {
  return trigger && [trigger.operation, trigger.name].filter(Boolean).join(".");
}

function shapeOf({ operation, route }: Endpoint): string {
  return operation.trigger ? titleOf({ operation, route }) : routeShape(operation.method, route);
}

function titleOf({ operation, route }: Omit<Endpoint, "hir">): string {
  const { method, trigger } = operation;
  return trigger
    ? `webhook ${method} ${hookName(operation)}`
    : `${method} ${routeTemplate(route)}${route.suffix ?? ""}`;
}

function compareContracts(old: Hir, next: Hir): Difference[] {
  const at = (path: string, findings: Finding[]): Difference[] =>
    findings.map(({ effect, message }) => ({ breaking: isBreaking(effect, "client"), path, message, side: "new" }));
  const urlsOf = ({ servers }: Hir): string[] =>
    servers
      .map(serverUrl)
      .map((url) => url.replace(/\/+$/, ""))
      .filter(Boolean);
  const servers = pairUp(urlsOf(old), urlsOf(next), String).flatMap(([before, after]) =>
    at("servers", changed("the server", before, after, before ? "other" : "neutral")),
  );
  const constants = pairUp(old.constants, next.constants, ({ name }) => name).flatMap(([before, after]) =>
    at(
      `const ${(after ?? before).name}`,
      changed("the value", before?.value, after?.value, before ? "other" : "neutral"),
    ),
  );
  return [...servers, ...constants];
}

/** A server's URL with its variables at their defaults. */
function serverUrl({ url, extras }: Server): string {
  const variables = isObject(extras?.variables) ? extras.variables : {};
  return Object.entries(variables).reduce(
    (text, [name, variable]) =>
      isObject(variable) ? text.replaceAll(`{${name}}`, () => String(variable.default)) : text,
    url,
  );
}
