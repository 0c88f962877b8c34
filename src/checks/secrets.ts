import type { Hir } from "../hir/model.js";
import type { TypeTable } from "../hir/type-table.js";
import type { Reporter } from "../source/diagnostics.js";
import type { Places } from "../source/places.js";

/** Warns where a response itself is `writeOnly`. A header can be left out; a body that is declared cannot. */
export function checkSecrets({ groups }: Hir, table: TypeTable, places: Places, reporter: Reporter): void {
  for (const { headers, content } of groups.flatMap((group) => group.operations).flatMap((it) => it.responses)) {
    for (const holder of [...headers, ...content]) {
      const at = holder.type && table.field(holder.type, "writeOnly") ? places.of(holder.type, "writeOnly") : undefined;
      if (!at) continue;
      const message =
        "name" in holder
          ? `the response's \`${holder.name}\` is writeOnly, so it is not sent`
          : "the whole body of this response is writeOnly; it is sent all the same";
      reporter.warning("write-only-response", message, at, { help: "mark only what callers send and never get back" });
    }
  }
}
