import { compact, nonEmpty } from "../../../hir/json.js";
import type { Hir } from "../../../hir/model.js";
import type { Pragmas } from "../syntax/pragmas.js";
import { Annotations } from "../types/annotations.js";
import type { EntryOf } from "../types/context.js";
import type { Schemes, Security } from "./security.js";

export type Contract = Pick<Hir, "info" | "servers" | "pathItems" | "components" | "extras" | "annotations"> & {
  security: Security;
};

/** What is said about the contract as a whole: by pragmas, and on the module that is marked `@contract`. */
export function readContract(
  modules: readonly EntryOf<"module">[],
  pragmas: Pragmas,
  title: string,
  schemes: Schemes,
): Contract {
  const all = modules.map(({ definition, scope }) => ({
    definition,
    scope,
    annotations: new Annotations(definition, scope),
  }));
  const [marked, ...repeats] = all.filter(({ annotations }) => annotations.flag("contract"));
  for (const { definition, scope } of repeats) {
    const details = {
      help: "keep one",
      related: { message: "the first is here", at: marked?.definition.name ?? definition.name },
    };
    scope.context.reporter.error("duplicate-annotation", "two modules are marked @contract", definition.name, details);
  }
  const own = marked?.annotations;
  for (const use of own?.takeAll("security_scheme") ?? []) schemes.declare(use);
  const servers = (own?.takeAll("server") ?? []).map((use) =>
    compact({
      url: use.text(use.need("url")) ?? "",
      description: use.text(use.get("description")),
      extras: use.object(use.get("extras")),
    }),
  );
  const contract = {
    info: compact({
      title: own?.text("title") ?? pragmas.title ?? title,
      version: own?.text("version") ?? pragmas.version ?? "0.0.0",
      description: own?.doc(),
      extras: own?.pairs("info"),
    }),
    servers: [...pragmas.servers, ...servers],
    security: (own && schemes.read(own)) ?? { requirements: [] },
    pathItems: own?.pairs("path_item"),
    components: own?.pairs("components"),
    extras: own?.pairs("extension", "raw"),
  };
  for (const { definition, scope, annotations } of all) {
    if (annotations.doc() !== undefined)
      scope.context.reporter.notCarried("the documentation of a module is left out", definition.name, {
        help: "mark the module @contract to make it the contract's",
      });
  }
  return { ...contract, annotations: nonEmpty(all.flatMap(({ annotations }) => annotations.rest("a module") ?? [])) };
}
