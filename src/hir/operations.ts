import { STATUS_CODES } from "node:http";
import type {
  Argument,
  Body,
  Codec,
  Content,
  Group,
  Location,
  Operation,
  Requirement,
  Response,
  Style,
  Type,
} from "./model.js";
import { defaultIdentifiers } from "./names.js";
import { hasOnly } from "./type-table.js";
import { reachable } from "./walk.js";

export function defaultStyle(location: Location): Style {
  return location === "path" || location === "header" ? "simple" : "form";
}

export function defaultExplode(style: Style): boolean {
  return style === "form" || style === "cookie";
}

export const STYLES: Record<Location, readonly Style[]> = {
  path: ["simple", "label", "matrix", "spaceDelimited", "pipeDelimited", "tabDelimited"],
  query: ["form", "spaceDelimited", "pipeDelimited", "tabDelimited", "deepObject"],
  querystring: ["form"],
  header: ["simple", "spaceDelimited", "pipeDelimited", "tabDelimited"],
  cookie: ["form", "cookie"],
};

/** Whether a name may stand as an HTTP method, header or cookie name. */
export function isToken(name: string): boolean {
  return /^[!#$%&'*+\-.^_`|~\w]+$/.test(name);
}

export function isStatus(status: string): boolean {
  return /^([1-9]\d\d|[1-5]XX|default)$/.test(status);
}

export function statusText(status: string): string {
  return STATUS_CODES[status] ?? (status === "default" ? "Any other status" : `Status ${status}`);
}

export function sortResponses(responses: Response[]): Response[] {
  const rank = ({ status }: Response): string => (/^\d+$/.test(status) ? `0${status}` : `1${status}`);
  return responses.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1));
}

const STREAM_CODECS = new Set<Codec>(["ndjson", "json-seq", "sse", "events", "websocket"]);

export function isStream({ codec }: Content): boolean {
  return STREAM_CODECS.has(codec);
}

export function isWebSocket(operation: Operation): boolean {
  return operation.responses.some(({ content }) => content[0]?.codec === "websocket");
}

/** The response that a function's result stands for: the first success. */
export function successOf({ responses }: Pick<Operation, "responses">): Response | undefined {
  return responses.find(({ status, content }) => status.startsWith("2") || content[0]?.codec === "websocket");
}

/** The type of a body that is nothing but a list of fields, which can therefore be taken one by one. */
export function fieldsType(holder: Body | Response | undefined): Type | undefined {
  const [first, ...others] = holder?.content ?? [];
  if (first?.type?.kind !== "object" || !first.type.properties || !hasOnly(first.type, ["properties"]))
    return undefined;
  const text = JSON.stringify(first.type);
  return others.every(({ type }) => JSON.stringify(type) === text) ? first.type : undefined;
}

export type Messages = Pick<Operation, "parameters" | "body" | "responses">;

/** The parameters in order, the body as a whole, then the headers of the success. */
export function defaultSignature(messages: Messages): Argument[] {
  const { parameters, body } = messages;
  const places: Omit<Argument, "name">[] = [
    ...parameters.map((parameter) => ({ direction: "in" as const, in: parameter.in, wire: parameter.name })),
    ...(body ? [{ direction: "in", in: "body" } as const] : []),
    ...(successOf(messages)?.headers ?? []).map((header) => ({
      direction: "out" as const,
      in: header.in,
      wire: header.name,
    })),
  ];
  const names = defaultIdentifiers(places.map(({ wire = "body" }) => wire));
  return places.map((place, index) => ({ name: names[index] ?? "", ...place }));
}

/** The groups that `group` inherits from, directly or not, nearest first. */
export function ancestorsOf(group: Group, groups: readonly Group[]): Group[] {
  if (!group.extends) return [];
  const byName = new Map(groups.map((candidate) => [candidate.name, candidate]));
  const names = reachable(group.extends, (name) => byName.get(name)?.extends ?? []);
  return [...names].flatMap((name) => (name === group.name ? [] : (byName.get(name) ?? [])));
}

/** Whether a caller may come with no credentials. */
export function admitsAnyone(security: readonly Requirement[]): boolean {
  return security.length === 0 || security.some((uses) => uses.length === 0);
}
