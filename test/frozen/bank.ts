import * as named from "./module/rpc/bank.jsonrpc.js";
import * as expanded from "./module/rpc-expanded/bank.jsonrpc.js";

const after = (start: Date, days: number | null) => new Date(start.getTime() + (days ?? 0) * 86_400_000);

export function namedServer(isAdmitted: boolean) {
  let owner = "";
  const api: named.AccountApi = {
    later: ({ start, days }) => after(new Date(start), days).toISOString(),
    getAttributeOwner: () => owner,
    setAttributeOwner(params) {
      owner = params.owner;
    },
    withdraw({ amount }) {
      if (amount > 10) throw new named.RpcError(402, "short", { missing: amount - 10 }) satisfies named.WithdrawError;
      return { return: 10 - amount, isEmpty: amount === 10 };
    },
  };
  return named.createAccountServer(api, {
    authorize: ({ security }) => isAdmitted && security.some((schemes) => "http_bearer" in schemes),
  });
}

export function expandedServer() {
  const api: expanded.AccountApi = {
    later: after,
    getAttributeOwner: () => "Ann",
    setAttributeOwner() {},
    withdraw: (amount) => ({ return: amount + 1n, isEmpty: false }),
  };
  return expanded.createAccountServer(api, { authorize: () => true });
}
