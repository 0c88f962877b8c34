import { camelCase, UniqueNames } from "../../hir/names.js";
import type { Node } from "../../source/node.js";
import { type Context, readText } from "./context.js";
import type { Site } from "./operation.js";

/** Gives each operation an id of its own. Ids that the document states are never given to another operation. */
export class Ids {
  readonly #context: Context;
  readonly #names: UniqueNames;
  readonly #first = new Map<string, Node>();

  constructor(sites: readonly Site[], context: Context) {
    this.#context = context;
    this.#names = new UniqueNames(
      sites.flatMap(({ node }) => node.get("operationId").text ?? []),
      "_",
    );
  }

  of(site: Site, fallback?: string): string {
    const { reporter, inferIds } = this.#context;
    const node = site.node.get("operationId");
    const stated = readText(node, this.#context);
    if (!stated) {
      const inferred = this.#names.claim(fallback ?? inferId(site));
      if (fallback === undefined && !inferIds) {
        const help = `add \`operationId: ${inferred}\`, or pass --infer-ids to derive names from method and path`;
        reporter.error("missing-operation-id", `${site.method} ${site.route.path} has no operationId`, site.node, {
          help,
        });
      }
      this.#first.set(inferred, site.node);
      return inferred;
    }
    const first = this.#first.get(stated);
    const id = first || !this.#names.has(stated) ? this.#names.claim(stated) : stated;
    this.#first.set(id, node);
    if (first) {
      const details = {
        help: "give each operation an id of its own",
        related: { message: "first used here", at: first },
      };
      reporter.warning(
        "duplicate-operation-id",
        `\`${stated}\` is used twice; this operation becomes \`${id}\``,
        node,
        details,
      );
    }
    return id;
  }
}

function inferId({ method, route }: Site): string {
  return camelCase(`${method.toLowerCase()} ${route.path.replace(/\{([^{}]+)\}/g, " by $1 ")} ${route.suffix ?? ""}`);
}
