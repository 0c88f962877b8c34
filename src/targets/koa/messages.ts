import { groupBy } from "../../hir/json.js";
import type { Content, Response } from "../../hir/model.js";
import { isStream, isWebSocket, successOf } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import { GROUPS } from "../../runtime/core/fields/groups.js";
import { defaultsToEmpty } from "../../wire/describe.js";
import { isTagged, variantsOf, type WireOperation, type WireParameter } from "../../wire/operations.js";
import { docComment, enclose, propertyKey, quote, union } from "../typescript/layout.js";
import type { Member } from "../typescript/source-file.js";
import { objectText, type TypePrinter, typeDoc } from "../typescript/type-text.js";
import type { Method } from "./plan.js";

/** A type that is an interface where it can be one. */
export type Shape = Member[] | string;

const GROUP_ORDER = ["path", "query", "headers", "cookies"];
const isPresent = ({ required, default: fallback }: WireParameter): boolean => required || fallback !== undefined;

function groupsOf(parameters: readonly WireParameter[]): [string, WireParameter[]][] {
  return [...groupBy(parameters, (parameter) => GROUPS[parameter.in])].sort(
    ([a], [b]) => GROUP_ORDER.indexOf(a) - GROUP_ORDER.indexOf(b),
  );
}

function groupText(parameters: readonly WireParameter[], printer: TypePrinter): string {
  const members = parameters.map((parameter) => ({
    doc: typeDoc(
      parameter.deprecated ? { ...parameter.type, deprecated: true } : parameter.type,
      parameter.description,
    ),
    name: propertyKey(parameter.name),
    optional: !isPresent(parameter),
    type: printer.text(parameter.type),
  }));
  return objectText(members);
}

function mediaTypesText(contents: readonly Content[]): string {
  const texts = contents.map(({ mediaType }) => {
    if (!mediaType.includes("*")) return quote(mediaType);
    return /^\w+\/\*$/.test(mediaType) ? `\`${mediaType.replace("*", "${string}")}\`` : "string";
  });
  return texts.includes("string") ? "string" : union([...new Set(texts)]);
}

/** `bytes` is the type of a binary body, which differs between its sender and its receiver. */
function bodyText(content: Content, printer: TypePrinter, bytes: string): string {
  if (content.codec === "binary") return bytes;
  const type = printer.text(content.type ?? ANY);
  return isStream(content) ? enclose("AsyncIterable<", type, ">") : type;
}

/** Adds the body to a request's groups: as members where it has one form, else as a union on `contentType`. */
function withBody(
  groups: Member[],
  operation: WireOperation,
  member: (variant: [Content, ...Content[]]) => Member[],
): Shape {
  const variants = variantsOf(operation.body?.content ?? []);
  if (variants.length <= 1) return variants[0] ? [...groups, ...member(variants[0])] : groups;
  const forms = variants.map((variant) => objectText(member(variant).map((field) => ({ ...field, optional: false }))));
  if (!operation.body?.required) forms.push("{ contentType?: undefined; body?: undefined }");
  return groups.length === 0 ? union(forms) : `${objectText(groups)} & ${enclose("(", union(forms), ")")}`;
}

/** What a handler gets. */
export function requestShape({ operation }: Method, printer: TypePrinter): Shape {
  const { body } = operation;
  const groups = groupsOf(operation.parameters).map(([name, parameters]) => ({
    name,
    type: groupText(parameters, printer),
  }));
  const optional = !body?.required && !defaultsToEmpty(operation);
  return withBody(groups, operation, (variant) => [
    ...(isTagged(body?.content ?? []) ? [{ name: "contentType", optional, type: mediaTypesText(variant) }] : []),
    {
      doc: docComment([body?.description]),
      name: "body",
      optional,
      type: bodyText(variant[0], printer, "runtime.Readable"),
    },
  ]);
}

/** What a caller gives; nothing if that is the same as what a handler gets. A browser sends its own cookies. */
export function argsShape(
  { operation, request }: Method,
  printer: TypePrinter,
  mayBeBrowser: boolean,
): Shape | undefined {
  const { body } = operation;
  const contents = body?.content ?? [];
  let differs =
    contents.length > 1 ||
    isTagged(contents) ||
    defaultsToEmpty(operation) ||
    contents.some(({ codec }) => codec === "binary");
  const groups = groupsOf(operation.parameters).map(([name, parameters]): Member => {
    const whole = `${request}["${name}"]`;
    const isBrowsers = mayBeBrowser && name === "cookies";
    const optional = isBrowsers || parameters.every(({ required }) => !required);
    const defaulted = parameters
      .filter((parameter) => isBrowsers || parameter.default !== undefined)
      .map((parameter) => quote(parameter.name));
    differs ||= optional || defaulted.length > 0;
    if (defaulted.length === 0) return { name, optional, type: whole };
    return {
      name,
      optional,
      type: optional ? `Partial<${whole}>` : `runtime.WithOptional<${whole}, ${defaulted.join(" | ")}>`,
    };
  });
  if (!differs) return undefined;
  return withBody(groups, operation, (variant) => {
    const [first] = variant;
    const isShared = variant.length === contents.length && first.codec !== "binary" && first.type?.ref === undefined;
    const type = isShared ? `${request}["body"]` : bodyText(first, printer, "runtime.BinarySource");
    const choice =
      contents.length > 1 || isTagged(contents)
        ? [{ name: "contentType", optional: true, type: mediaTypesText(variant) }]
        : [];
    return [...choice, { name: "body", optional: !body?.required, type }];
  });
}

/** Whether a caller may leave the whole request out. */
export function needsNothing({ parameters, body }: WireOperation): boolean {
  return !body?.required && parameters.every(({ required }) => !required);
}

/** A range or the default covers only the codes that nothing else declares, so that `status` narrows. */
function statusText({ status }: Response, all: readonly Response[]): string {
  if (/^\d+$/.test(status)) return status;
  const statuses = all.map((response) => response.status);
  const classes =
    status === "default"
      ? ["2", "3", "4", "5"].filter((digit) => !statuses.includes(`${digit}XX`))
      : [status.charAt(0)];
  const taken = statuses.filter((code) => /^\d+$/.test(code) && classes.includes(code.charAt(0)));
  const range = classes.length > 0 ? `runtime.StatusIn<${classes.join(" | ")}>` : "never";
  return taken.length > 0 ? `Exclude<${range}, ${taken.join(" | ")}>` : range;
}

export function hasBytes({ responses }: WireOperation): boolean {
  return responses.some(({ content }) => content.some(({ codec }) => codec === "binary"));
}

/** What a handler returns. With a binary body the type takes `Bytes`, as a client gets a stream where a handler has a choice. */
export function responseText({ operation }: Method, printer: TypePrinter): string {
  const socket = isWebSocket(operation) && successOf(operation)?.content[0];
  if (socket) return bodyText(socket, printer, "");
  const forms = operation.responses.flatMap((response) => {
    const { content } = response;
    const status: Member = { name: "status", type: statusText(response, operation.responses) };
    const groups = groupsOf(response.headers).map(([name, headers]) => ({
      name,
      optional: headers.every(({ required }) => !required),
      type: groupText(headers, printer),
    }));
    const variants = variantsOf(content);
    const bodies = variants.map((variant): Member[] => [
      ...(content.length > 1 || isTagged(content)
        ? [{ name: "contentType", optional: variants.length === 1, type: mediaTypesText(variant) }]
        : []),
      {
        name: "body",
        optional: variant[0].codec === "json" && !variant[0].type,
        type: bodyText(variant[0], printer, "Bytes"),
      },
    ]);
    return (bodies.length > 0 ? bodies : [[]]).map((body) => objectText([status, ...groups, ...body]));
  });
  return union(forms);
}

export function responseDoc({ operation }: Method): string {
  const lines = operation.responses
    .filter(({ description }) => description)
    .map(({ status, description }) => `- ${status}: ${description.trim().replace(/\s*[\r\n]\s*/g, " ")}`);
  return docComment([lines.length > 1 ? lines.join("\n") : lines[0]?.slice(2)]);
}

export function methodDoc({ operation }: Method): string {
  const { summary, description, deprecated, method, routes } = operation;
  const dates = [
    deprecated?.since && `since ${deprecated.since}`,
    deprecated?.after && `may be removed after ${deprecated.after}`,
  ];
  const tags = deprecated
    ? [
        `@deprecated ${dates
          .filter((date) => date)
          .join("; ")
          .replace(/[^\w :;.+-]/g, "")}`.trim(),
      ]
    : [];
  const route = routes.map(({ path }) => `\`${method} ${path}\``).join(", ");
  return docComment([summary, description !== summary && description, route], tags);
}
