import type { Hir } from "../hir/model.js";
import { allOperations } from "../hir/walk.js";
import { toWire } from "../wire/operations.js";
import { Views } from "../wire/views/index.js";
import { compareContracts } from "./contracts.js";
import { type Verdict, verdictOf } from "./finding.js";
import type { ChangeId } from "./ids.js";
import { type Endpoint, OperationComparison, type OperationFinding } from "./operation.js";
import { Origins } from "./origins.js";
import type { Pair } from "./pairing.js";
import { compareRoutes, pairEndpoints, titleOf } from "./routes.js";
import { type Side, type Spot, spotsAt } from "./spots.js";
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
  for (const pair of pairEndpoints(sides.old.endpoints, sides.new.endpoints)) {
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
