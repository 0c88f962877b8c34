import type { Hir, JsonObject } from "../../hir/model.js";
import type { Target } from "../target.js";
import type { Origins } from "./context.js";
import { writeNewest } from "./document.js";
import { placeOfLack } from "./lacks.js";
import { inFittingVersion, inVersion } from "./versions/index.js";

export const openApiTarget: Target = async (hir, { format, openapiVersion, input }, places, reporter) => {
  const origins: Origins = new Map();
  const { document, lacks } =
    openapiVersion === undefined
      ? { document: writeDocument(hir), lacks: [] }
      : inVersion(writeNewest(hir, origins), openapiVersion);
  for (const lack of lacks) {
    const { what, outcome, since } = lack;
    reporter.warning(
      "newer-openapi",
      `OpenAPI ${openapiVersion} has no ${what}; ${outcome}`,
      placeOfLack(lack, origins, places, input),
      {
        help: `--openapi-version ${since} has it`,
      },
    );
  }
  const filecontent =
    format === "yaml"
      ? (await import("../../source/yaml-text.js")).toYaml(document)
      : `${JSON.stringify(document, null, 2)}\n`;
  return [{ filename: `openapi.${format}`, filecontent }];
};

export function writeDocument(hir: Hir): JsonObject {
  return inFittingVersion(writeNewest(hir));
}
