import { isObject } from "../hir/json.js";
import type { Hir, Operation, Server } from "../hir/model.js";
import { routeShape, routeTemplate } from "../hir/routes.js";
import { allOperations } from "../hir/walk.js";
import { toWire } from "../wire/operations.js";
import { Views } from "../wire/views/index.js";
import { isOpenByException } from "./access.js";
import { changed, type Finding, type Verdict, verdictOf } from "./finding.js";
import type { ChangeId } from "./ids.js";
import { type Endpoint, OperationComparison, type OperationFinding } from "./operation.js";
import { Origins } from "./origins.js";
import { type Pair, pairUp } from "./pairing.js";
import { inNodes, type Side, type Spot, spotsAt } from "./spots.js";
import { TypeComparer } from "./types.js";

export interface Difference {
  id: ChangeId;
  /** It is `breaking` if a client of the old contract may fail against the new one. */
  verdict: Verdict;
  /** `GET /pets/{id}` or `webhook POST newPet`; absent for a change to the contract as a whole. */
  operation?: string;
  operationId?: string;
  /** Where in the operation or the contract, as in `response 200 body.tags[]`. */
  path: string;
  message: string;
  /** Where it is written, in nodes of the two HIRs. */
  spots: Spot[];
  /** The operation: in the new contract, unless it was removed. */
  home?: Spot;
  /** The same wherever one change to a shared type shows. */
  cause?: object;
}

/** A contract as it travels. */
interface Lowered {
  views: Views;
  endpoints: Endpoint[];
  trace(spot: Spot): Spot[];
}

/** Compares what two contracts put on the wire, as a client of the old one sees it. */
export function diffContracts(old: Hir, next: Hir): Difference[] {
  const sides: Record<Side, Lowered> = { old: lower(old), new: lower(next) };
  const pairs = pairUp(
    sides.old.endpoints,
    sides.new.endpoints,
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.operation.id}`,
    (endpoint) => `${shapeOf(endpoint)} ${endpoint.route.suffix}`,
    shapeOf,
    ({ operation }) => operation.id,
  );
  const differences = new Map<string, Difference>();
  const trace = (spots: readonly Spot[]): Spot[] => spots.flatMap((spot) => sides[spot.side].trace(spot));
  const report = (finding: OperationFinding, [from, to]: Pair<Endpoint> | [] = []): void => {
    const { id, path, message, cause } = finding;
    const endpoint = to ?? from;
    const [operation, operationId] = [endpoint && titleOf(endpoint), endpoint?.operation.id];
    const [home] = trace(spotsAt(to ? "new" : "old", endpoint?.operation));
    const [verdict, spots] = [verdictOf(finding, finding.sender), [...trace(finding.spots), ...(home ? [home] : [])]];
    const key = JSON.stringify([operationId, operation, path, message, verdict]);
    differences.set(key, { id, verdict, operation, operationId, path, message, spots, home, cause });
  };

  for (const finding of compareContracts(old, next)) report(finding);
  const types = TypeComparer.of(sides.old.views.table, sides.new.views.table);
  const compared = new Set<string>();
  for (const pair of pairs) {
    const [from, to] = pair;
    for (const finding of compareRoutes(pair, sides.old.endpoints))
      report({ ...finding, path: "", sender: "client" }, pair);
    if (!from || !to || compared.size === compared.add(JSON.stringify([from.operation.id, to.operation.id])).size)
      continue;
    for (const finding of new OperationComparison(from, to, types).findings) report(finding, pair);
  }
  return [...differences.values()];
}

function lower(hir: Hir): Lowered {
  const views = new Views(hir);
  const wires = toWire(allOperations(hir), views);
  const endpoints = [...wires.values()].flatMap((operation) =>
    operation.routes.map((route) => ({ hir, operation, route })),
  );
  let origins: Origins | undefined;
  const trace = (spot: Spot): Spot[] => {
    origins ??= new Origins(hir, views, wires);
    return origins.trace(spot);
  };
  return { views, endpoints, trace };
}

/** Whether an endpoint came, went or moved. */
function compareRoutes([from, to]: Pair<Endpoint>, olds: readonly Endpoint[]): Finding[] {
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

function titleOf({ operation, route }: Omit<Endpoint, "hir">): string {
  const { method, trigger } = operation;
  return trigger
    ? `webhook ${method} ${hookName(operation)}`
    : `${method} ${routeTemplate(route)}${route.suffix ?? ""}`;
}

function compareContracts(old: Hir, next: Hir): OperationFinding[] {
  const at = (path: string, findings: Finding[]): OperationFinding[] =>
    findings.map((finding) => ({ ...finding, path, sender: "client" }));
  const serversOf = ({ servers }: Hir): { server: Server; url: string }[] =>
    servers.map((server) => ({ server, url: serverUrl(server).replace(/\/+$/, "") })).filter(({ url }) => url);
  const servers = pairUp(serversOf(old), serversOf(next), ({ url }) => url).flatMap(([before, after]) => {
    const where = inNodes(before?.server, after?.server, "url");
    const server = { id: before ? "server-removed" : "server-added", what: "the server", where } as const;
    return at("servers", changed(server, before?.url, after?.url, before ? "other" : "neutral"));
  });
  const constants = pairUp(old.constants, next.constants, ({ name }) => name).flatMap(([before, after]) => {
    const id = !before ? "constant-added" : after ? "constant-changed" : "constant-removed";
    const constant = { id, what: "the value", where: inNodes(before, after, "value") } as const;
    return at(
      `const ${(after ?? before).name}`,
      changed(constant, before?.value, after?.value, before ? "other" : "neutral"),
    );
  });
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
