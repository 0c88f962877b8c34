import type { Hover } from "vscode-languageserver";
import type { Hir, Operation, Requirement } from "../hir/model.js";
import { routeTemplate } from "../hir/routes.js";
import { allOperations } from "../hir/walk.js";
import { codeBlock } from "../markdown/text.js";
import { Token } from "../readers/idl/syntax/token.js";
import { parametersOf } from "../vocabulary/idl-annotations.js";
import { ownName } from "../vocabulary/idl-slips.js";
import { type Declared, keyOf } from "./names.js";
import { rangeOf } from "./ranges.js";
import { type Idl, isName, isSymbol, type Spot } from "./spot.js";

const MOST_LINES = 24;

/** All of it is shown as code, so that no text of the contract is taken for markup. */
export function hoverAt(spot: Spot, takesMarkdown: boolean): Hover | undefined {
  const { idl, mention, token } = spot;
  const declared = mention && idl.declarations.get(mention.target);
  const builtIn =
    isName(token) && isSymbol(spot.before.at(-1), "@")
      ? ownName(token.text, idl.scope.context.ownAnnotations)
      : undefined;
  const [at, source] = declared ? [mention.at, sourceOf(declared, idl)] : [token, builtIn && usageOf(builtIn)];
  if (!at || !source) return undefined;
  const facts = declared ? operationsOf(declared, idl).map((operation) => describe(operation, idl.hir)) : [];
  const contents = takesMarkdown
    ? ({
        kind: "markdown",
        value: [...facts.map((text) => codeBlock(text, "text")), codeBlock(source, "xidl")].join("\n\n"),
      } as const)
    : ({ kind: "plaintext", value: [...facts, source].join("\n\n") } as const);
  return { contents, range: rangeOf(at) };
}

export function usageOf(annotation: string): string {
  const parameters = parametersOf(annotation);
  return `@${annotation}${parameters.length > 0 ? `(${parameters.join(", ")})` : ""}`;
}

/** The declaration as it is written, under its documentation. */
function sourceOf({ node }: Declared, { syntax }: Idl): string {
  const first = node.annotations[0]?.at ?? ("type" in node ? (node.type as { at: Token }).at : node.name);
  const { file, start, end } = syntax.extents.get(node) ?? first.through(node.name);
  const margin = /^[ \t]*/.exec(file.text.slice(file.text.lastIndexOf("\n", start) + 1))?.[0] ?? "";
  const lines = file.text
    .slice(start, end)
    .split(/\r?\n/)
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
  const isHolder = "kind" in node && (node.kind === "module" || node.kind === "interface");
  const shown = isHolder
    ? lines.slice(0, file.text.slice(start, node.name.end).split("\n").length)
    : lines.slice(0, MOST_LINES);
  const doc = node.doc?.split("\n").map((line) => `/// ${line}`) ?? [];
  return [...doc, ...shown, ...(shown.length < lines.length ? ["    …"] : [])].join("\n");
}

/** What a method is on the wire. An attribute is several. */
function operationsOf({ node }: Declared, { hir, places }: Idl): Operation[] {
  if (!("kind" in node) || (node.kind !== "operation" && node.kind !== "attribute")) return [];
  return allOperations(hir).filter((operation) => {
    const at = places.of(operation);
    return at instanceof Token && keyOf(at) === keyOf(node.name);
  });
}

function describe({ id, method, routes, trigger, parameters, body, responses, security }: Operation, hir: Hir): string {
  const query = parameters.flatMap((it) => (it.in === "query" ? it.name : []));
  const others = parameters.filter((it) => it.in === "header" || it.in === "cookie");
  return [
    ...(trigger
      ? [`${method}, sent as \`${trigger.name}\``]
      : routes.map((route) => `${method} ${routeTemplate(route)}${query.length > 0 ? `{?${query.join(",")}}` : ""}`)),
    `security: ${security.map((all) => describeRequirement(all, hir)).join(", or ") || "none"}`,
    ...others.map((it) => `${it.in}: ${it.name}`),
    ...(body ? [`body: ${body.content.map(({ mediaType }) => mediaType).join(", ")}`] : []),
    `responses: ${responses.map(({ status }) => status).join(", ")}`,
    `id: ${id}`,
  ].join("\n");
}

function describeRequirement(all: Requirement, { securitySchemes }: Hir): string {
  const each = all.map(({ scheme, scopes }) => {
    const { in: place, parameter } = securitySchemes.find(({ name }) => name === scheme) ?? {};
    const details = [...(place ? [`${place} ${parameter}`] : []), ...scopes];
    return details.length > 0 ? `${scheme} (${details.join(", ")})` : scheme;
  });
  return each.join(" and ") || "none";
}
