import { groupBy } from "../hir/json.js";
import type { Codec, Content, Operation, Parameter, Requirement, Response } from "../hir/model.js";
import { routeTemplate } from "../hir/routes.js";
import { ANY } from "../hir/type-table.js";
import type { Links } from "./links.js";
import { blocks, brief, code, codeBlock, phrases, plain, prose, table } from "./text.js";
import { fieldsTable, rulesText, typeText } from "./types.js";

const FRAMINGS: Partial<Record<Codec, string>> = {
  ndjson: "a stream of ",
  "json-seq": "a stream of ",
  sse: "a stream of ",
  events: "a stream of ",
  websocket: "WebSocket messages of ",
};

export function routeText({ method, routes: [route], trigger }: Operation): string {
  return code(`${method} ${trigger ? (trigger.url ?? trigger.name) : routeTemplate(route)}`);
}

export function operationText(operation: Operation, links: Links): string {
  const { id, name, summary, description, deprecated, routes, trigger, security, parameters, body } = operation;
  const dates = phrases(
    ", ",
    deprecated?.since && `since ${plain(deprecated.since)}`,
    deprecated?.after && `may be removed after ${plain(deprecated.after)}`,
  );
  return blocks(
    links.heading(3, "operation", id, name),
    routes.map((route) => routeText({ ...operation, routes: [route] })).join(", "),
    deprecated && phrases(" ", "**Deprecated**", dates),
    trigger?.operation !== undefined && `A callback of ${links.to("operation", trigger.operation)}.`,
    summary && plain(summary),
    description !== summary && prose(description),
    security.length > 0 && `Security: ${security.map(requirementText).join(", or ")}`,
    parameters.length > 0 && ["#### Parameters", parametersText(parameters, links)],
    body && [
      `#### Request body${body.required ? "" : " (optional)"}`,
      prose(body.description),
      ...contentsText(body.content, links),
    ],
    operation.responses.map((response) => responseText(response, links)),
  );
}

function requirementText(requirement: Requirement): string {
  const uses = requirement.map(({ scheme, scopes }) =>
    scopes.length > 0 ? `${code(scheme)} (${scopes.map(code).join(", ")})` : code(scheme),
  );
  return uses.join(" and ") || "none";
}

function parametersText(parameters: readonly Parameter[], links: Links): string {
  const rows = parameters.map(({ name, in: place, type, required, deprecated, description }) => [
    code(name),
    place,
    typeText(type, links),
    required ? "yes" : "no",
    rulesText(deprecated ? { ...type, deprecated } : type),
    brief(description ?? type.description),
  ]);
  const inner = parameters.flatMap(({ name, type }) => {
    const fields = fieldsTable(type, links);
    return fields ? [`In ${code(name)}:`, fields] : [];
  });
  return blocks(table(["Name", "In", "Type", "Required", "Rules", "Description"], rows), inner);
}

/** Media types that carry the same thing are described once. */
function contentsText(contents: readonly Content[], links: Links): string[] {
  const alike = groupBy(
    contents,
    ({ codec, type }) => `${FRAMINGS[codec]} ${codec === "binary" || JSON.stringify(type)}`,
  );
  return [...alike.values()].map((group) => {
    const [{ codec, type = ANY, example }] = group;
    const form = codec === "binary" ? "bytes" : (FRAMINGS[codec] ?? "") + typeText(type, links);
    return blocks(
      `${group.map(({ mediaType }) => code(mediaType)).join(", ")}: ${phrases("; ", form, rulesText(type))}`,
      fieldsTable(type, links),
      example !== undefined && codeBlock(JSON.stringify(example, null, 2), "json"),
    );
  });
}

function responseText({ status, description, headers, content }: Response, links: Links): string {
  return blocks(
    `#### Response ${plain(status)}`,
    prose(description),
    contentsText(content, links),
    parametersText(headers, links),
  );
}
