import { isObject, type Json, type JsonObject, mapValues, nonEmpty, omit } from "../../../hir/json.js";
import { X } from "../../../vocabulary/openapi.js";
import { valueAt } from "../../../vocabulary/pointers.js";
import { type Holding, type Kind, type Lacks, OBJECTS, type Version } from "./objects.js";
import { schemaFor30 } from "./schema-3-0.js";

export type { Version } from "./objects.js";

/** Something that a version cannot say. */
export interface Lack {
  what: string;
  outcome: string;
  since: Version;
  /** The object that has it, after those around it. */
  trail: JsonObject[];
  key: string;
  /** Its stand-in is read back as the same thing. */
  isRecoverable: boolean;
}

const RELEASES: Record<Version, string> = { "3.0": "3.0.3", "3.1": "3.1.0", "3.2": "3.2.0" };

/**
 * A document of the newest version in the words of an older one. What those cannot say is left out or, with `keeps`, stays
 * as it is. Nothing of `document` is changed.
 */
export function inVersion(
  document: JsonObject,
  version: Version,
  keeps = false,
): { document: JsonObject; lacks: Lack[] } {
  const downgrade = new Downgrade(document, version, keeps);
  const written = version === "3.2" ? document : (downgrade.value(document, "document", "") as JsonObject);
  return { document: { ...written, openapi: RELEASES[version] }, lacks: downgrade.lacks };
}

/** 3.1 has the wider tool support, so 3.2 is only for a document that uses something new in it. */
export function inFittingVersion(document: JsonObject): JsonObject {
  return { ...document, openapi: RELEASES[inVersion(document, "3.1").lacks.length > 0 ? "3.2" : "3.1"] };
}

class Downgrade {
  readonly lacks: Lack[] = [];
  readonly #root: JsonObject;
  readonly #version: Version;
  readonly #keeps: boolean;
  readonly #trail: JsonObject[] = [];

  constructor(root: JsonObject, version: Version, keeps: boolean) {
    this.#root = root;
    this.#version = version;
    this.#keeps = keeps;
  }

  /** What needs no change is not copied, which is nearly all of a document. */
  value(value: Json, holding: Holding, field: string): Json {
    if (holding.endsWith("[]")) return this.#each(value, holding.slice(0, -2) as Holding, field);
    if (holding === "schema" && typeof value === "boolean" && this.#version === "3.0") return value ? {} : { not: {} };
    if (!isObject(value)) return value;
    this.#trail.push(value);
    const { holds = {} } = OBJECTS[holding as Kind];
    let result = this.#rewritten(value, holding as Kind, field);
    for (const key of Object.keys(result)) {
      const held = result[key] as Json;
      if (!Object.hasOwn(holds, key) || (key === "additionalProperties" && typeof held === "boolean")) continue;
      const known = this.lacks.length;
      const written = this.value(held, holds[key] as Holding, key);
      if (written !== held) result = { ...result, [key]: written };
      if (!this.#keeps && this.lacks.slice(known).some(isLoosening)) result = loosened(result, key);
    }
    this.#trail.pop();
    return result;
  }

  #each(holder: Json, holding: Holding, field: string): Json {
    if (Array.isArray(holder)) {
      const items = holder.map((item) => this.value(item, holding, ""));
      return items.every((item, index) => item === holder[index]) ? holder : items;
    }
    if (!isObject(holder)) return holder;
    const hasExtensions = field === "paths" || (field === "responses" && this.#trail.at(-1) !== this.#root.components);
    const changes: [string, Json][] = [];
    for (const key of Object.keys(holder)) {
      const item = holder[key] as Json;
      const written = hasExtensions && key.startsWith("x-") ? item : this.value(item, holding, key);
      if (written !== item) changes.push([key, written]);
    }
    return changes.length > 0 ? { ...holder, ...Object.fromEntries(changes) } : holder;
  }

  readonly #lacks: Lacks = (key, what, outcome = "it is left out", since = "3.1") => {
    if (since <= this.#version) return false;
    this.lacks.push({ what, outcome, since, key, trail: [...this.#trail], isRecoverable: false });
    return !this.#keeps;
  };

  #recoverable(key: string, what: string, outcome: string, since: Version): void {
    if (since > this.#version)
      this.lacks.push({ what, outcome, since, key, trail: [...this.#trail], isRecoverable: true });
  }

  #rewritten(whole: JsonObject, kind: Kind, field: string): JsonObject {
    const { since = {} } = OBJECTS[kind];
    const lost = Object.keys(since).filter(
      (key) => key in whole && this.#lacks(key, `\`${key}\`${PLACES[kind] ?? ""}`, undefined, since[key]),
    );
    const object = lost.length > 0 ? omit(whole, lost) : whole;
    switch (kind) {
      case "schema":
        return this.#version === "3.0" ? schemaFor30(object, this.#lacks) : object;
      case "document":
        return this.#withoutRoles(object);
      case "operation":
        return this.#operation(this.#withoutRoles(object), field);
      case "components":
        return isObject(object.parameters)
          ? {
              ...object,
              parameters: Object.fromEntries(Object.entries(object.parameters).filter(([, it]) => this.#hasPlace(it))),
            }
          : object;
      case "parameter":
        return object.style === "cookie" &&
          this.#lacks("style", "`style: cookie`", "it is `form`, which escapes values", "3.2")
          ? omit(object, ["style"])
          : object;
      case "media":
        return this.#media(object);
      case "scheme":
        // Without the scheme, what it guards would be open.
        return object.type === "mutualTLS" && this.#lacks("type", "`mutualTLS`", "it is the HTTP scheme `mutual`")
          ? { ...object, type: "http", scheme: "mutual" }
          : object;
      default:
        return object;
    }
  }

  #operation(operation: JsonObject, method: string): JsonObject {
    const result = { ...operation };
    if (Array.isArray(result.parameters)) result.parameters = result.parameters.filter((it) => this.#hasPlace(it));
    if (result.requestBody && ["get", "head", "delete"].includes(method))
      this.#recoverable(
        "requestBody",
        `body for a ${method.toUpperCase()}`,
        "it is written, but tools may ignore it",
        "3.1",
      );
    if (!result.responses && this.#lacks("responses", "operation without a response", "it gets a `default` one"))
      result.responses = { default: { description: "Any response" } };
    return result;
  }

  #hasPlace(parameter: Json): boolean {
    if (!isObject(parameter)) return true;
    const shared = this.#component("parameters", String(parameter.$ref).replace(/.*\//, ""));
    const declared = parameter.$ref === undefined ? parameter : shared;
    if (declared?.in !== "querystring") return true;
    this.#trail.push(declared);
    const isLost = this.#lacks("in", "`in: querystring`", "the parameter is left out", "3.2");
    this.#trail.pop();
    return !isLost;
  }

  #media(media: JsonObject): JsonObject {
    const { itemSchema, ...rest } = media;
    if (itemSchema === undefined) return media;
    const [what, outcome] = ["`itemSchema`", "the stream is described as an array of its items"];
    if (rest[X.stream] === undefined) this.#recoverable("itemSchema", what, outcome, "3.2");
    else if (!this.#lacks("itemSchema", what, outcome, "3.2")) return media;
    return { schema: { type: "array", items: itemSchema }, ...omit(rest, [X.stream]) };
  }

  /** In 3.0, only OAuth 2.0 and OpenID Connect have scopes. */
  #withoutRoles(holder: JsonObject): JsonObject {
    if (!Array.isArray(holder.security)) return holder;
    const scopesOf = (scopes: Json, name: string): Json => {
      const hasScopes = ["oauth2", "openIdConnect"].includes(String(this.#component("securitySchemes", name)?.type));
      return !hasScopes &&
        Array.isArray(scopes) &&
        nonEmpty(scopes) &&
        this.#lacks("security", `scopes for a scheme such as \`${name}\``, "they are left out")
        ? []
        : scopes;
    };
    return { ...holder, security: holder.security.map((all) => (isObject(all) ? mapValues(all, scopesOf) : all)) };
  }

  #component(section: string, name: string): JsonObject | undefined {
    const found = valueAt(this.#root, ["components", section, name]);
    return isObject(found) ? found : undefined;
  }
}

const isLoosening = ({ key, since }: Lack): boolean => since === "3.1" && !/^(examples$|content|\$)/.test(key);

/** A part that admits more must not make the whole admit less, as it would under `not` or among `oneOf`. */
function loosened(schema: JsonObject, key: string): JsonObject {
  if (key !== "not" && key !== "oneOf") return schema;
  const rest = omit(schema, [key]);
  return key === "oneOf" && schema.anyOf === undefined ? { ...rest, anyOf: schema.oneOf ?? [] } : rest;
}

/** For a field that older versions have elsewhere. */
const PLACES: Partial<Record<Kind, string>> = {
  info: " in `info`",
  server: " in a server",
  tag: " in a tag",
  pathItem: " in a path",
  response: " in a response",
  media: " in a media type",
  encoding: " in an encoding",
  scheme: " in a security scheme",
};
