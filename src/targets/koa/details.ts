import { isObject, nonEmpty } from "../../hir/json.js";
import { detailsOf } from "../../wire/details.js";
import { valueName } from "../../wire/names.js";
import { docComment, literal } from "../typescript/layout.js";
import { SharedParts, type Use } from "../typescript/shared-parts.js";
import type { SourceFile } from "../typescript/source-file.js";
import type { Symbols } from "../typescript/symbols.js";
import type { Side } from "./plan.js";

/** The constant that has the details of a side's operations. */
export function detailsName({ contractName }: Side): string {
  return contractName === "contract" ? "details" : "webhookDetails";
}

/** Writes what `operationOf` needs. It is in `server.ts` and not in `schemas.ts`, so that no client has it. */
export function printDetails(file: SourceFile, side: Side, symbols: Symbols): void {
  const entries = side.all.map(({ name, operation, group }) => [name, detailsOf(operation, name, group)] as const);
  const uses: Use<unknown>[] = entries.flatMap(([method, { extensions }]) =>
    Object.entries(isObject(extensions) ? extensions : {}).map(([key, subject]) => ({
      subject,
      text: JSON.stringify(subject),
      method,
      name: () => `${valueName(key, "shared")}Extension`,
    })),
  );
  const shared = new SharedParts(uses, symbols);
  const doc = docComment(["An extension that several operations have."]);
  for (const { name, subject } of shared.parts) file.constant(name, literal(subject), { doc, exported: false });
  const table = Object.fromEntries(entries.map(([name, details]) => [name, nonEmpty(details)]));
  file.constant(detailsName(side), literal(table, shared.names), {
    doc: docComment(["What `operationOf` tells of each operation, beyond its method, path and security."]),
    type: "runtime.OperationDetails",
    exported: false,
  });
}
