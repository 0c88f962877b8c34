import type { Group, Hir, SecurityScheme } from "../hir/model.js";
import { kebabCase } from "../hir/names.js";
import { type Generate, PluginError } from "../plugin/index.js";
import { INDEX_PAGE, Links, TYPES_PAGE, WEBHOOKS_PAGE } from "./links.js";
import { operationText, routeText } from "./operations.js";
import { blocks, brief, code, json, phrases, plain, prose, table } from "./text.js";
import { declarationText, typeText } from "./types.js";

/** The plugin `xidl-markdown`: an API reference, as one file or, with `split=true`, as a folder of pages. */
export const writeReference: Generate = (hir, { input, options }) => {
  const { name = stemOf(input), split = "false", ...unknown } = options;
  for (const key in unknown) throw new PluginError(`\`${key}\` is not an option; there are \`split\` and \`name\``);
  if (split !== "true" && split !== "false") throw new PluginError("`split` should be true or false");
  const links = new Links(hir, split === "true");
  const groups = hir.groups.filter(({ operations }) => operations.length > 0);
  const sections = [
    { title: "Webhooks", page: WEBHOOKS_PAGE, text: blocks(hir.webhooks.map((hook) => operationText(hook, links))) },
    { title: "Types", page: TYPES_PAGE, text: typesText(hir, links) },
  ].filter(({ text }) => text !== "");
  const contents = [
    ...groups.map((group) => links.to("group", group.name, titleOf(group))),
    ...sections.map(({ title, page }) => links.toSection(title, page)),
  ];
  const pages = [
    { page: INDEX_PAGE, text: overviewText(hir, contents) },
    ...groups.map((group) => ({ page: links.pageOf(group), text: groupText(group, links) })),
    ...sections.map(({ title, page, text }) => ({ page, text: blocks(links.section(title), text) })),
  ];
  const stem = kebabCase(name) || "api";
  return split === "true"
    ? pages.map(({ page, text }) => ({ filename: `${stem}/${page}`, filecontent: `${text}\n` }))
    : [{ filename: `${stem}.md`, filecontent: `${blocks(pages.map(({ text }) => text))}\n` }];
};

function stemOf(input: string): string {
  return input.replace(/(?<=^https?:.*)[?#].*/, "").replace(/^.*[\\/]|(\.hir)?\.\w+$/g, "");
}

function titleOf({ name }: Group): string {
  return name || "Operations";
}

function overviewText({ info, servers, securitySchemes }: Hir, contents: readonly string[]): string {
  const urls = servers.map(({ url, description }) => [code(url), brief(description)]);
  const schemes = securitySchemes.map((scheme) => [code(scheme.name), schemeText(scheme), brief(scheme.description)]);
  return blocks(
    `# ${plain(info.title)}`,
    `Version ${plain(info.version)}`,
    prose(info.description),
    table(["Server", "Description"], urls),
    table(["Security scheme", "Credential", "Description"], schemes),
    contents.length > 0 && ["## Contents", contents.map((link) => `- ${link}`).join("\n")],
  );
}

function schemeText({ kind, scheme = "", in: place, parameter = "" }: SecurityScheme): string {
  if (kind === "apiKey") return `API key, ${place} ${code(parameter)}`;
  if (kind === "http") return `HTTP ${plain(scheme)}`;
  return { oauth2: "OAuth 2", openIdConnect: "OpenID Connect", mutualTLS: "client certificate" }[kind];
}

/** An inherited operation is listed, and described where it is declared. */
function groupText(group: Group, links: Links): string {
  const rows = group.operations.map((operation) => [
    links.to("operation", operation.id, operation.name),
    routeText(operation),
    phrases(
      " ",
      operation.summary === undefined ? brief(operation.description?.split(/\n\s*\n/)[0]) : plain(operation.summary),
      operation.inheritedFrom !== undefined && `(from ${links.to("group", operation.inheritedFrom)})`,
    ),
  ]);
  return blocks(
    links.heading(2, "group", group.name, titleOf(group)),
    prose(group.description),
    table(["Operation", "Route", "Summary"], rows),
    group.operations.map((operation) => operation.inheritedFrom === undefined && operationText(operation, links)),
  );
}

function typesText({ types, constants }: Hir, links: Links): string {
  const rows = constants.map(({ name, type, value, description }) => [
    code(name),
    typeText(type, links),
    type.kind === "integer" ? code(String(value)) : json(value),
    brief(description),
  ]);
  return blocks(
    table(["Constant", "Type", "Value", "Description"], rows),
    types.map((declaration) => declarationText(declaration, links)),
  );
}
