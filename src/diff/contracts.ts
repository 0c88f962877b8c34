import type { Hir, Server } from "../hir/model.js";
import { serverUrl } from "../hir/routes.js";
import { changed, type Finding } from "./finding.js";
import type { OperationFinding } from "./operation.js";
import { pairUp } from "./pairing.js";
import { inNodes } from "./spots.js";

/** Compares what belongs to no operation: the servers and the constants. */
export function compareContracts(old: Hir, next: Hir): OperationFinding[] {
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
