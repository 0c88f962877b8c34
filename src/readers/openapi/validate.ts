import SwaggerParser from "@apidevtools/swagger-parser";
import type { ErrorObject } from "ajv";
import { fromPointerToken, isObject, type Json, type JsonObject, toPointerToken } from "../../hir/json.js";
import { reachable } from "../../hir/walk.js";
import { Reporter } from "../../source/diagnostics.js";
import type { DataDocument } from "../../source/document.js";
import { messageOf } from "../../source/format-diagnostics.js";
import type { Node } from "../../source/node.js";
import type { Sources } from "../../source/sources.js";
import type { ReachOptions } from "./reach.js";
import { References } from "./references.js";

/** swagger-parser knows no 3.2, so such a document is checked as 3.1, and faults about these words are dropped. */
const NEW_IN_3_2 = new Set(
  `$self query additionalOperations itemSchema itemEncoding prefixEncoding mediaTypes summary description parent kind name
  deprecated oauth2MetadataUrl deviceAuthorization dataValue serializedValue querystring cookie allowReserved $ref`.split(
    /\s+/,
  ),
);
/** What swagger-parser's schema for 3.1 refuses though the specification allows it, as a pointer and a key. */
const WRONGLY_REFUSED =
  /^\/info\/license (identifier|url)$|\/variables\/[^/]* description$|\/links\/[^/]*( server$|\/parameters\/)/;
const SUMMARY_KEYWORDS = new Set(["oneOf", "anyOf", "if", "not"]);
const HELP = "correct it as the OpenAPI specification says; `gen` without --strict does not need that";

/** Runs swagger-parser's validation. It reads no file itself: what the contract refers to elsewhere is put in place for it. */
export async function validateInFull(
  document: DataDocument,
  sources: Sources,
  reporter: Reporter,
  options: ReachOptions,
): Promise<void> {
  const { root } = document;
  const references = new References(document, sources, new Reporter(), options);
  const places = new Map<string, Node>();
  const api = withOtherFiles(root, "", references, places, new Set()) as JsonObject;
  const version = String(api.openapi);
  if (api.openapi !== undefined) api.openapi = version.startsWith("3.0") || version === "3" ? "3.0.3" : "3.1.0";
  if (version.startsWith("3.2")) api.paths ??= {};
  const run = (full: boolean): Promise<unknown> =>
    SwaggerParser.validate(structuredClone(api) as never, {
      resolve: { external: false },
      dereference: { excludedPathMatcher: () => !full },
      validate: { spec: full },
    });
  try {
    await run(false);
  } catch (error) {
    const { details } = error as { details?: ErrorObject[] };
    if (!details) return reporter.error("invalid-openapi", messageOf(error), root, { help: HELP });
    for (const fault of rootCauses(details)) {
      const [message, key] = describe(fault);
      const holder = nodeAt(fault.instancePath, root, places);
      if (version.startsWith("3.2") && NEW_IN_3_2.has(key ?? holder.text ?? "")) continue;
      if (api.openapi === "3.1.0" && WRONGLY_REFUSED.test(`${fault.instancePath} ${key}`)) continue;
      const named = key === undefined ? undefined : holder.get(key);
      reporter.error(
        "invalid-openapi",
        `${holder.key ? `\`${holder.key}\`` : "the document"} ${message}`,
        named?.exists ? named.name : holder,
        { help: HELP },
      );
    }
    return;
  }
  // Only Swagger 2.0 has checks beyond its schema. They need references followed, whose faults are reported already.
  if (api.swagger === undefined) return;
  await run(true).catch((error: unknown) => {
    const [, message] = /Validation failed\. (.*)/.exec(messageOf(error)) ?? [];
    const path = root
      .get("paths")
      .fields()
      .findLast(({ key }) => message?.includes(`/paths${key}`));
    if (message) reporter.error("invalid-openapi", message, path ?? root, { help: HELP });
  });
}

/** A copy with the first reference to each part of another file replaced by that part. `places` remembers where. */
function withOtherFiles(
  node: Node,
  pointer: string,
  references: References,
  places: Map<string, Node>,
  done: Set<unknown>,
): Json {
  const { value = null } = node;
  const copy = (child: Node): Json =>
    withOtherFiles(child, `${pointer}/${toPointerToken(child.key)}`, references, places, done);
  if (Array.isArray(value)) return node.items().map(copy);
  if (!isObject(value)) return value;
  const target =
    typeof value.$ref === "string" && (!value.$ref.startsWith("#") || places.size > 0)
      ? references.resolve(node.get("$ref"), true)
      : undefined;
  if (!target || target.document.url === references.rootUrl || done.has(target.value))
    return Object.fromEntries(node.fields().map((field) => [field.key, copy(field)]));
  done.add(target.value);
  places.set(pointer, target);
  return withOtherFiles(target, pointer, references, places, done);
}

function nodeAt(pointer: string, root: Node, places: ReadonlyMap<string, Node>): Node {
  let [node, path] = [root, ""];
  for (const token of pointer.split("/").slice(1)) {
    path += `/${token}`;
    node = places.get(path) ?? node.get(fromPointerToken(token));
  }
  return node;
}

/** ajv also reports each alternative that failed around a fault. The deepest place says most, and says it once. */
function rootCauses(faults: readonly ErrorObject[]): ErrorObject[] {
  const parentOf = (path: string): string[] => (path === "" ? [] : [path.slice(0, path.lastIndexOf("/"))]);
  const isNoise = ({ keyword, params }: ErrorObject): boolean =>
    SUMMARY_KEYWORDS.has(keyword) || params.missingProperty === "$ref";
  const branching = new Set(
    faults.filter(({ keyword }) => SUMMARY_KEYWORDS.has(keyword)).map(({ instancePath }) => instancePath),
  );
  const around = reachable(
    faults.flatMap(({ instancePath }) => parentOf(instancePath)),
    parentOf,
  );
  const kept = new Map<string, ErrorObject>();
  for (const fault of faults.toSorted((a, b) => Number(isNoise(a)) - Number(isNoise(b)))) {
    const { instancePath, keyword } = fault;
    const key = branching.has(instancePath) ? instancePath : `${instancePath} ${describe(fault)[1]}`;
    const isEcho = around.has(instancePath) && (branching.has(instancePath) || keyword === "unevaluatedProperties");
    if (!isEcho && !kept.has(key)) kept.set(key, fault);
  }
  return [...kept.values()];
}

function describe({ params, message = "is not valid" }: ErrorObject): [message: string, key?: string] {
  const extra: string | undefined = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined) return [`may not have \`${extra}\``, extra];
  if (params.missingProperty !== undefined) return [`needs \`${params.missingProperty}\``, params.missingProperty];
  return [Array.isArray(params.allowedValues) ? `must be one of ${params.allowedValues.join(", ")}` : message];
}
