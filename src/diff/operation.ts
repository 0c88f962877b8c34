import { essence } from "../hir/codecs.js";
import type { Hir, Parameter, Route, Style, Type } from "../hir/model.js";
import { routeVariables } from "../hir/routes.js";
import { ANY } from "../hir/type-table.js";
import type { WireContent, WireOperation, WireResponse } from "../wire/operations.js";
import { compareCors, compareSecurity } from "./access.js";
import { withOpenEnum } from "./enums.js";
import {
  changed,
  compareDeprecation,
  compareMembers,
  type Finding,
  type MemberRole,
  type Sender,
  type Setting,
  within,
} from "./finding.js";
import type { ChangeId } from "./ids.js";
import { pairUp } from "./pairing.js";
import { type Spelling, spellingOfContent, spellingOfParameter } from "./spelling.js";
import { either, inNodes, type Side, type Spot, spotsAt } from "./spots.js";
import type { TypeComparer, TypeFinding } from "./types.js";

/** An operation, as it is reached over one of its routes. */
export interface Endpoint {
  hir: Hir;
  operation: WireOperation;
  route: Route;
}

export interface OperationFinding extends TypeFinding {
  sender: Sender;
}

/** A part of an operation. `node` is its new version, or else the nearest that is still there. */
interface Part {
  path: string;
  sender: Sender;
  node: object;
}

/** These differ only in what they put between the parts of a value. */
const NAMED_STYLES: readonly Style[] = ["form", "spaceDelimited", "pipeDelimited", "tabDelimited"];

/** Compares the messages of two versions of an operation. */
export class OperationComparison {
  readonly findings: OperationFinding[] = [];
  readonly #types: TypeComparer;
  readonly #old: WireOperation;
  readonly #next: WireOperation;

  constructor(old: Endpoint, next: Endpoint, types: TypeComparer) {
    const [before, after] = [old.operation, next.operation];
    this.#types = types;
    this.#old = before;
    this.#next = after;
    // With a webhook the API sends the request, and the client answers.
    const [sender, responder]: [Sender, Sender] = after.trigger ? ["api", "client"] : ["client", "api"];
    const part = (path: string): Part => ({ path, sender, node: after });
    const setting = settingsOf(before, after);
    this.#add(part(""), [
      ...changed(setting("operation-renamed", "the operation's id", "operationId"), before.id, after.id, "neutral"),
      ...changed(
        setting("callback-url-changed", "the callback's URL"),
        before.trigger?.url,
        after.trigger?.url,
        "other",
      ),
      ...compareDeprecation(inNodes(before, after, "deprecated"), before.deprecated, after.deprecated),
    ]);
    this.#add(part("security"), compareSecurity(old, next));
    this.#add(part("cors"), compareCors(before, after));

    // A path variable's name is not on the wire; its position is.
    const keyOf = (parameter: Parameter, isOld: boolean): string => {
      const position = routeVariables((isOld ? old : next).route.path).indexOf(parameter.name);
      return parameter.in === "path" && position >= 0 ? String(position) : wireName(parameter);
    };
    for (const pair of pairUp<Parameter>(before.parameters, after.parameters, keyOf))
      this.#parameter(part("request"), "parameter", ...pair);
    const body = { ...part("request body"), node: after.body ?? after };
    this.#add(body, compareMembers(roleOf("body", before.body, after.body), before.body, after.body));
    if (before.body && after.body) this.#contents(body, before.body.content, after.body.content);
    this.#responses(responder);
  }

  #add({ path, sender, node }: Part, findings: readonly (Finding | TypeFinding)[]): void {
    for (const finding of findings) {
      const inner = "path" in finding ? finding.path : "";
      this.findings.push({ ...within(finding, spotsAt("new", node)), path: path + inner, sender });
    }
  }

  #type(part: Part, spelling: Spelling, old: Type = ANY, next: Type = ANY, isXml = false): void {
    const findings = this.#types.compare({ path: "", old: [old], next: [next], spelling });
    this.#add(part, isXml ? findings : findings.filter(({ xml }) => !xml));
  }

  #parameter(message: Part, noun: MemberRole["noun"], old?: Parameter, next?: Parameter): void {
    const { in: location, name } = (next ?? old) as Parameter;
    const part = { ...message, path: `${message.path} ${location} ${name}`, node: next ?? message.node };
    this.#add(part, compareMembers(roleOf(noun, old, next), old, next));
    if (!old || !next) return;
    this.#add(part, compareDeprecation(inNodes(old, next, "deprecated"), old.deprecated, next.deprecated));
    const setting = settingsOf(old, next);
    const haveParts = this.#types.haveParts(old.type, next.type);
    const isSameText = !haveParts && [old, next].every(({ style }) => NAMED_STYLES.includes(style));
    const style = (key: keyof Parameter, keyword: string = key): Finding[] =>
      changed(setting("style-changed", key, keyword, "collectionFormat"), old[key], next[key], "other");
    const reserved = setting("style-changed", "allowReserved", "allowReserved");
    this.#add(part, [
      ...(isSameText ? [] : style("style")),
      ...style("mediaType", "content"),
      ...(haveParts ? style("explode") : []),
      ...changed(reserved, !!old.allowReserved, !!next.allowReserved, next.allowReserved ? "wider" : "narrower"),
    ]);
    if (location === "path")
      this.#add(part, changed(setting("parameter-renamed", "the name", "name"), old.name, next.name, "neutral"));
    // A lone value is the same in either style, so it is the list's that counts.
    const isOldList = this.#types.haveParts(old.type, ANY);
    this.#type(part, spellingOfParameter(isOldList ? old : next), withOpenEnum(old), withOpenEnum(next));
  }

  #contents(message: Part, old: readonly WireContent[], next: readonly WireContent[]): void {
    const pairs = pairUp(
      old,
      next,
      ({ mediaType }) => mediaType,
      ({ mediaType }) => essence(mediaType),
    );
    for (const [before, after] of pairs) {
      const setting = settingsOf(before, after);
      if (!before || !after) {
        // A client that does not say what it accepts gets the first.
        const isNowSent = message.sender === "api" && after === next[0] && pairs.some(([a, b]) => a && b);
        const effect = !after ? "other" : isNowSent ? "wider" : "neutral";
        const mediaType = setting(after ? "media-type-added" : "media-type-removed", "the media type");
        const [finding] = changed(mediaType, before?.mediaType, after?.mediaType, effect) as [Finding];
        this.#add(message, [
          after && isNowSent ? { ...finding, message: `${finding.message}, and is sent by default` } : finding,
        ]);
        continue;
      }
      const part = { ...message, path: message.path + (pairs.length > 1 ? ` (${after.mediaType})` : ""), node: after };
      this.#add(part, [
        ...changed(setting("framing-changed", "the framing"), before.codec, after.codec, "other"),
        ...changed(setting("encoding-changed", "the encoding", "encoding"), before.encoding, after.encoding, "other"),
      ]);
      if (before.codec !== after.codec) continue;
      this.#add(part, changed(setting("xml-changed", "the XML root", "schema"), before.root, after.root, "other"));
      this.#type(part, spellingOfContent(after), before.type, after.type, after.codec === "xml");
    }
  }

  #responses(sender: Sender): void {
    const [old, next] = [this.#old.responses, this.#next.responses];
    for (const [before, after] of pairUp(old, next, ({ status }) => status)) {
      const { status } = after ?? before;
      const part = { path: `response ${status}`, sender, node: after ?? this.#next };
      const isSuccess = /^[123]/.test(status);
      // A shared response is written elsewhere, and what came or went is its use.
      const use = (side: Side): Spot[] => [
        { side, node: either(side, this.#old, this.#next), keys: ["responses", status] },
        ...spotsAt(side, after ?? before),
      ];
      // Any call can fail, so clients are ready for an error that is not declared.
      if (!before) {
        const effect = isSuccess ? "wider" : "neutral";
        this.#add(part, [{ id: "response-added", effect, message: "the response was added", spots: use("new") }]);
      } else if (!after) {
        const effect = isSuccess ? "other" : "narrower";
        this.#add(part, [{ id: "response-removed", effect, message: "the response was removed", spots: use("old") }]);
      }
      const covering = (all: readonly WireResponse[]): WireResponse | undefined =>
        isSuccess ? undefined : all.find((other) => other.status === `${status[0]}XX` || other.status === "default");
      const [from, to] = [before ?? covering(old), after ?? covering(next)];
      if (!from || !to) continue;
      for (const pair of pairUp(from.headers, to.headers, wireName))
        this.#parameter(part, (pair[0] ?? pair[1])?.in === "cookie" ? "cookie" : "header", ...pair);
      this.#contents({ ...part, path: `${part.path} body` }, from.content, to.content);
    }
  }
}

/** Names the settings of two versions of a node, each with the keywords that may state it. */
function settingsOf(old?: object, next?: object): (id: ChangeId, what: string, ...keywords: string[]) => Setting {
  return (id, what, ...keywords) => ({ id, what, where: inNodes(old, next, ...keywords) });
}

function roleOf(noun: MemberRole["noun"], old?: object, next?: object): MemberRole {
  return { noun, where: inNodes(old, next), demand: inNodes(old, next, "required") };
}

function wireName({ in: location, name }: Parameter): string {
  return location === "querystring" ? location : `${location} ${location === "header" ? name.toLowerCase() : name}`;
}
