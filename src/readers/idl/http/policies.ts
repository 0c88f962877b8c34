import { compact, nonEmpty } from "../../../hir/json.js";
import type { Cors, Deprecation } from "../../../hir/model.js";
import type { Use } from "../types/annotation-use.js";
import type { Annotations } from "../types/annotations.js";
import { readDeprecation } from "../types/deprecation.js";
import type { Schemes, Security } from "./security.js";

/** What an interface gives its methods as defaults, and a method may replace. */
export interface Policies {
  security?: Security;
  cors?: Cors;
  deprecated?: Deprecation | false;
  consumes?: Use[];
  produces?: Use[];
}

/** Has only the policies that the annotations state. */
export function readPolicies(annotations: Annotations, schemes: Schemes): Policies {
  return compact({
    security: schemes.read(annotations),
    cors: readCors(annotations.take("cors")),
    deprecated: readDeprecation(annotations),
    consumes: nonEmpty(annotations.takeAll("Consumes", "request")),
    produces: nonEmpty(annotations.takeAll("Produces", "response")),
  });
}

function readCors(use: Use | undefined): Cors | undefined {
  if (!use) return undefined;
  const origins = use.list.flatMap((item) =>
    use.texts(item).map((origin) => {
      const exact = URL.canParse(origin)
        ? `${new URL(origin).protocol}//${new URL(origin).host}`
        : "https://app.example";
      if (origin !== exact && origin !== "*")
        use.fail(`\`${origin}\` is not an origin as browsers send it`, `write "${exact}"`, item.at);
      return origin;
    }),
  );
  return use.list.length === 0 || origins.includes("*") ? {} : { origins };
}
