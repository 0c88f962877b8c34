import type { ParameterDescriptor } from "../descriptors.js";
import { embeddedJson, parseJson, stringifyJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import { HttpError, pointerTo, type ValidationIssue } from "../http-error.js";
import type { Limits } from "../limits.js";
import { Passage, type Rules } from "../projection/passage.js";
import { fitsSegments } from "../templates.js";
import type { Fault } from "../values/faults.js";
import { type EmbeddedJson, fromText, type Text, Typed } from "../values/from-text.js";
import type { SchemaSet } from "../values/schema-set.js";
import { decodeAmong, decodeNested, decodeStandalone, mayBeScalar, winners } from "./decode.js";
import {
  type Escape,
  encodePairs,
  encodeStandalone,
  escapeAllowingReserved,
  escapeComponent,
  scalarText,
} from "./encode.js";
import { type Field, toField } from "./field.js";
import { decodeFormText, encodeForm } from "./form.js";
import { GROUPS } from "./groups.js";
import { type Decode, decodeForm, decodePercent, Malformed, nameOfPair, type Pairs, verbatim } from "./pairs.js";
import { bestOf, isList, isPreference } from "./preferences.js";

/** Where the raw text of a request's or a response's parameters comes from. */
export interface RawParameters {
  path(name: string): string | undefined;
  header(lowerCaseName: string): string | undefined;
  readonly querystring: string;
  readonly query: Pairs;
  readonly cookies: Pairs;
  /** Of two cookies with one name, a browser sends the more specific one first, and keeps the one that is set last. */
  readonly cookieWins: "first" | "last";
}

/** What the other parameters in one place lay claim to. */
interface Others {
  taken: ReadonlySet<string>;
  hasMap: boolean;
}

/** What the parameters of one message have in common. */
export type Setting = Rules & { set: SchemaSet; limits: Limits };

const trim: Decode = (raw) => raw.trim();

/** Reads and writes one parameter, for the server and the client alike. */
export class ParameterCodec {
  readonly descriptor: ParameterDescriptor;
  readonly field: Field;
  readonly group: (typeof GROUPS)[keyof typeof GROUPS];
  readonly #header: string;
  readonly #limits: Limits;
  readonly #others: Others;
  readonly #json: EmbeddedJson;
  readonly #passage: Passage;

  /** `reserved` names more fields that belong to no parameter, such as API keys. */
  static all(
    descriptors: readonly ParameterDescriptor[],
    setting: Setting,
    reserved: readonly string[] = [],
  ): ParameterCodec[] {
    const claims = descriptors.map((descriptor) => {
      const shape = setting.set.shape(descriptor.schema);
      const { style, explode, mediaType } = toField("", descriptor.in, descriptor, shape);
      const isSpread = shape.is("object") && style === "form";
      const isMap = isSpread && explode && mediaType === undefined && shape.isOpen;
      return { in: descriptor.in, names: [descriptor.name, ...(isSpread ? shape.names : [])], isMap };
    });
    return descriptors.map((descriptor, index) => {
      const others = claims.filter((other, at) => at !== index && other.in === descriptor.in);
      return new ParameterCodec(descriptor, setting, {
        taken: new Set([...others.flatMap((other) => other.names), ...reserved]),
        hasMap: others.some((other) => other.isMap),
      });
    });
  }

  private constructor(descriptor: ParameterDescriptor, setting: Setting, others: Others) {
    const { set, limits } = setting;
    this.descriptor = descriptor;
    this.field = toField(descriptor.name, descriptor.in, descriptor, set.shape(descriptor.schema));
    this.group = GROUPS[descriptor.in];
    this.#header = descriptor.name.toLowerCase();
    this.#limits = limits;
    this.#others = others;
    this.#passage = new Passage(this.field.shape, setting, descriptor.name);
    this.#json = embeddedJson(set.bigint, limits);
  }

  /** The value, or its default; `undefined` if it is absent. What is wrong with it is added to `issues`. */
  read(raw: RawParameters, issues: ValidationIssue[], validate = true): unknown {
    const { shape } = this.field;
    const { allowEmptyValue, segments, anyForm } = this.descriptor;
    let value: unknown;
    try {
      const text = this.#text(raw);
      if (text === undefined) return this.#absent(issues);
      if (segments !== undefined && !anyForm && !fitsSegments(String(text), segments))
        throw new Malformed(`must have the form ${segments}`);
      value = fromText(text, shape, this.#json, "parameter");
      if (text === "" && allowEmptyValue && !shape.accepts(value))
        return this.#isFlag(raw) ? true : this.#absent(issues);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return this.report(issues, error.message);
    }
    const refuse = (faults: readonly Fault[]): unknown => {
      if (this.group === "headers" && typeof value === "string" && isPreference(this.#header)) {
        const preferred = bestOf(value, shape);
        if (preferred !== undefined) return preferred;
        if (isList(value) && !this.descriptor.required) return this.#absent(issues);
      }
      for (const { pointer, message } of faults) this.report(issues, message, pointer);
      return value;
    };
    return validate ? this.#passage.accept(value, refuse) : this.#passage.receive(value, true, refuse);
  }

  /** Whether a request has the parameter at all. Throws if it cannot be read. */
  isIn(raw: RawParameters): boolean {
    return this.#text(raw) !== undefined;
  }

  report(issues: ValidationIssue[], message: string, pointer = ""): undefined {
    const { in: location, name } = this.descriptor;
    issues.push({ in: location === "querystring" ? "query" : location, pointer: pointerTo(name) + pointer, message });
  }

  /** Whether `null` or an empty list is sent as an empty value, because nothing at all would arrive as the default. */
  isSentBlank(value: unknown): boolean {
    const { shape, mediaType } = this.field;
    const fallback = this.descriptor.default;
    if (fallback === undefined || mediaType !== undefined) return false;
    const isLike = (it: unknown): boolean => (value === null ? it === null : Array.isArray(it) && it.length === 0);
    return isLike(value) && !isLike(fallback) && isLike(fromText("", shape, this.#json, "parameter"));
  }

  /** The text for a path, with `protect` applied to what the user gave. */
  toPath(value: unknown, protect: Escape): string {
    return encodeStandalone(this.#asDocument(this.#passage.send(value)), this.field, protect);
  }

  toHeader(given: unknown): string | string[] {
    const value = this.#passage.send(given);
    const perLine = Array.isArray(value) && (this.descriptor.repeated || this.#header === "set-cookie");
    if (!perLine) return encodeStandalone(this.#asDocument(value), this.field);
    return value.map((item) => encodeStandalone(this.descriptor.repeated ? [item] : item, this.field));
  }

  /** `name=value` texts for a query or a cookie header. */
  toPairs(given: unknown): string[] {
    const { field } = this;
    const value = this.#passage.send(given);
    const prepared = this.isSentBlank(value) ? "" : this.#asDocument(value);
    if (this.descriptor.in === "querystring")
      return [this.#isForm ? String(prepared) : escapeComponent(scalarText(prepared))];
    if (field.style !== "cookie") {
      const protect = field.allowReserved && this.descriptor.in === "query" ? escapeAllowingReserved : escapeComponent;
      return encodePairs(prepared, field, protect).map((pair) => pair.join("="));
    }
    const pairs = encodePairs(prepared, field, verbatim, true).map((pair) => pair.join("="));
    if (pairs.some((pair) => pair.includes(";")))
      throw new TypeError(`the cookie "${field.name}" cannot have ";" in it`);
    return pairs;
  }

  #absent(issues: ValidationIssue[]): unknown {
    const { shape } = this.field;
    const { required, default: fallback } = this.descriptor;
    if (required) {
      const mayBeEmpty = this.#emptyLeavesNoTrace && !mayBeScalar(shape);
      const empty = mayBeEmpty
        ? [[], {}].find((value) => shape.is(Array.isArray(value) ? "array" : "object") && shape.accepts(value))
        : undefined;
      return empty ?? this.report(issues, "is required");
    }
    return fallback === undefined
      ? undefined
      : this.#passage.receive(typeof fallback === "object" ? structuredClone(fallback) : fallback);
  }

  /** Whether an empty list or object is written as nothing at all. */
  get #emptyLeavesNoTrace(): boolean {
    const { explode, style, mediaType } = this.field;
    const { in: location, repeated } = this.descriptor;
    if (location === "querystring") return this.#isForm;
    if (location === "header") return repeated === true;
    return location !== "path" && mediaType === undefined && (explode || style === "deepObject");
  }

  /** An empty value stands for none, as OpenAPI has it. A bare `?name`, or one that is required, can only mean yes. */
  #isFlag({ querystring }: RawParameters): boolean {
    const { name, shape } = this.field;
    const isBare = (pair: string): boolean => !pair.includes("=") && nameOfPair(pair) === name;
    return (
      shape.is("boolean") && shape.accepts(true) && (this.descriptor.required || querystring.split("&").some(isBare))
    );
  }

  get #isForm(): boolean {
    return /x-www-form-urlencoded/i.test(this.field.mediaType ?? "");
  }

  /** The text of a parameter that has a media type. Any other value is for its style to write. */
  #asDocument(value: unknown): unknown {
    const { mediaType, shape } = this.field;
    if (mediaType === undefined) return value;
    if (this.#isForm) return encodeForm(value, shape);
    if (!isJsonType(mediaType)) return scalarText(value);
    const json = stringifyJson(value);
    // A header is Latin-1 on the wire, and JSON can say anything in ASCII.
    const ascii = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return this.descriptor.in === "header" ? json.replace(/[\x7f-\uffff]/g, ascii) : json;
  }

  #text(raw: RawParameters): Text | undefined {
    const { field } = this;
    const location = this.descriptor.in;
    if (location === "querystring") {
      if (raw.querystring === "") return undefined;
      return this.#document(this.#isForm ? raw.querystring : decodePercent(raw.querystring));
    }
    if (location === "path" || location === "header") {
      const text = location === "path" ? raw.path(field.name) : raw.header(this.#header);
      const decode = location === "path" ? decodePercent : trim;
      if (text === undefined) return undefined;
      return field.mediaType === undefined ? decodeStandalone(text, field, decode) : this.#document(decode(text));
    }
    const pairs = location === "query" ? raw.query : raw.cookies;
    const decode = location === "query" ? decodeForm : field.style === "cookie" ? verbatim : decodePercent;
    const wins = location === "cookie" ? raw.cookieWins : undefined;
    const { taken, hasMap } = this.#others;
    const around = { pairs, decode, limits: this.#limits, taken, hasMap, wins };
    if (field.mediaType === undefined) return decodeAmong(field, around);
    const [text, repeat] = winners(pairs.get(field.name) ?? [], field.shape, around);
    if (repeat !== undefined) throw new Malformed("must not be repeated");
    return text === undefined ? decodeNested(field, around)?.get(field.name) : this.#document(decode(text));
  }

  #document(text: string): Text {
    const { mediaType = "", shape } = this.field;
    if (this.#isForm) return decodeFormText(text, shape, undefined, this.#limits);
    if (!isJsonType(mediaType)) return text;
    try {
      const value = parseJson(text, shape.set.bigint, this.#limits);
      if (shape.is("array") && !Array.isArray(value) && !shape.accepts(value)) throw new Malformed("must be array");
      return new Typed(value);
    } catch (error) {
      throw error instanceof HttpError && error.details ? new Malformed("is not valid JSON") : error;
    }
  }
}
