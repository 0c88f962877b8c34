import { essence } from "../hir/codecs.js";
import type { Hir, Parameter, Route, Type } from "../hir/model.js";
import { routeVariables } from "../hir/routes.js";
import { ANY } from "../hir/type-table.js";
import type { WireContent, WireOperation, WireResponse } from "../wire/operations.js";
import { compareCors, compareSecurity } from "./access.js";
import { changed, compareDeprecation, compareMembers, type Finding, type Sender } from "./finding.js";
import { pairUp } from "./pairing.js";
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

/** Compares the messages of two versions of an operation. */
export class OperationComparison {
  readonly findings: OperationFinding[] = [];
  readonly #types: TypeComparer;
  readonly #requester: Sender;
  readonly #responder: Sender;

  constructor(old: Endpoint, next: Endpoint, types: TypeComparer) {
    const [before, after] = [old.operation, next.operation];
    this.#types = types;
    // With a webhook the API sends the request, and the client answers.
    [this.#requester, this.#responder] = after.trigger ? ["api", "client"] : ["client", "api"];
    const sender = this.#requester;
    this.#add("", sender, changed("the operation's id", before.id, after.id, "neutral"));
    this.#add("", sender, changed("the callback's URL", before.trigger?.url, after.trigger?.url, "other"));
    this.#add("", sender, compareDeprecation(before.deprecated, after.deprecated));
    this.#add("security", sender, compareSecurity(old, next));
    this.#add("cors", sender, compareCors(before.cors, after.cors));

    // A path variable's name is not on the wire; its position is.
    const keyOf = (parameter: Parameter, isOld: boolean): string => {
      const position = routeVariables((isOld ? old : next).route.path).indexOf(parameter.name);
      return parameter.in === "path" && position >= 0 ? String(position) : wireName(parameter);
    };
    for (const pair of pairUp<Parameter>(before.parameters, after.parameters, keyOf))
      this.#parameter("request", sender, "parameter", ...pair);
    this.#add("request body", sender, compareMembers("body", before.body, after.body));
    if (before.body && after.body) this.#contents("request body", sender, before.body.content, after.body.content);
    this.#responses(before.responses, after.responses);
  }

  #add(path: string, sender: Sender, findings: readonly Finding[]): void {
    for (const finding of findings) this.findings.push({ ...finding, path, sender });
  }

  #type(path: string, sender: Sender, old: Type = ANY, next: Type = ANY, isXml = false): void {
    for (const finding of this.#types.compare(old, next))
      if (isXml || !finding.xml) this.findings.push({ ...finding, path: path + finding.path, sender });
  }

  #parameter(message: string, sender: Sender, noun: string, old?: Parameter, next?: Parameter): void {
    const { in: location, name } = (next ?? old) as Parameter;
    const path = `${message} ${location} ${name}`;
    this.#add(path, sender, compareMembers(noun, old, next));
    if (!old || !next) return;
    const keys = [
      "style",
      "mediaType",
      ...(this.#types.hasParts(old.type, next.type) ? ["explode" as const] : []),
    ] as const;
    for (const key of keys) this.#add(path, sender, changed(key, old[key], next[key], "other"));
    const reserved = changed(
      "allowReserved",
      !!old.allowReserved,
      !!next.allowReserved,
      next.allowReserved ? "wider" : "narrower",
    );
    this.#add(path, sender, reserved);
    if (location === "path") this.#add(path, sender, changed("the name", old.name, next.name, "neutral"));
    this.#type(path, sender, old.type, next.type);
  }

  #contents(place: string, sender: Sender, old: readonly WireContent[], next: readonly WireContent[]): void {
    const pairs = pairUp(
      old,
      next,
      ({ mediaType }) => mediaType,
      ({ mediaType }) => essence(mediaType),
    );
    for (const [before, after] of pairs) {
      if (!before || !after) {
        // A client that does not say what it accepts gets the first.
        const isNowSent = sender === "api" && after === next[0] && pairs.some(([a, b]) => a && b);
        const effect = !after ? "other" : isNowSent ? "wider" : "neutral";
        const [finding] = changed("the media type", before?.mediaType, after?.mediaType, effect) as [Finding];
        this.#add(place, sender, [
          after && isNowSent ? { effect, message: `${finding.message}, and is sent by default` } : finding,
        ]);
        continue;
      }
      const path = pairs.length > 1 ? `${place} (${after.mediaType})` : place;
      this.#add(path, sender, [
        ...changed("the framing", before.codec, after.codec, "other"),
        ...changed("the encoding", before.encoding, after.encoding, "other"),
      ]);
      if (before.codec !== after.codec) continue;
      this.#add(path, sender, changed("the XML root", before.root, after.root, "other"));
      this.#type(path, sender, before.type, after.type, after.codec === "xml");
    }
  }

  #responses(old: readonly WireResponse[], next: readonly WireResponse[]): void {
    const sender = this.#responder;
    for (const [before, after] of pairUp(old, next, ({ status }) => status)) {
      const { status } = after ?? before;
      const path = `response ${status}`;
      const isSuccess = /^[123]/.test(status);
      // Any call can fail, so clients are ready for an error that is not declared.
      if (!before)
        this.#add(path, sender, [{ effect: isSuccess ? "wider" : "neutral", message: "the response was added" }]);
      if (!after)
        this.#add(path, sender, [{ effect: isSuccess ? "other" : "narrower", message: "the response was removed" }]);
      const covering = (all: readonly WireResponse[]): WireResponse | undefined =>
        isSuccess ? undefined : all.find((other) => other.status === `${status[0]}XX` || other.status === "default");
      const [from, to] = [before ?? covering(old), after ?? covering(next)];
      if (!from || !to) continue;
      for (const pair of pairUp(from.headers, to.headers, wireName))
        this.#parameter(path, sender, (pair[0] ?? pair[1])?.in ?? "header", ...pair);
      this.#contents(`${path} body`, sender, from.content, to.content);
    }
  }
}

function wireName({ in: location, name }: Parameter): string {
  return location === "querystring" ? location : `${location} ${location === "header" ? name.toLowerCase() : name}`;
}
