import { diffContracts } from "../../dist/diff/index.js";
import { loadSpec } from "./specs.js";

export async function differences(old, next) {
  return diffContracts((await loadSpec(old)).hir, (await loadSpec(next)).hir);
}

/** The changes between two specs, each as `verdict: operation: path: message`. */
export async function changeLines(old, next) {
  return (await differences(old, next)).map(({ verdict, operation, path, message }) =>
    [verdict, operation, path, message].filter(Boolean).join(": "),
  );
}
