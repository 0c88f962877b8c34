import type { ParameterDescriptor } from "../descriptors.js";
import { parseJson } from "../encoding/json.js";
import { isJsonType } from "../encoding/media-types.js";
import { HttpError, type ValidationIssue } from "../http-error.js";
import type { Limits } from "../limits.js";
import { pointerTo } from "../records.js";
import type { SchemaError } from "../schema/errors.js";
import { type ValueCodec, valueCodec } from "../schema/value-codec.js";
import { fitsSegments } from "../templates.js";
import type { FieldCoding } from "./coding.js";
import { decodeAmong, decodeNested, decodeStandalone, mayBeScalar, winners } from "./decode.js";
import { type Field, toField } from "./field.js";
import { decodeFormText } from "./form-read.js";
import { fromText, type Text, Typed } from "./from-text.js";
import { GROUPS } from "./groups.js";
import { isForm } from "./layout.js";
import { nameOfPair } from "./names.js";
import { type Decode, decodeForm, decodePercent, Malformed, type Pairs, verbatim } from "./pairs.js";
import { bestOf, isList, isPreference } from "./preferences.js";
import { shapeOf } from "./shape.js";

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

const trim: Decode = (raw) => raw.trim();

/** Reads one parameter of a request, or one header or cookie of a response. */
export class ParameterReader {
  readonly descriptor: ParameterDescriptor;
  readonly field: Field;
  readonly group: (typeof GROUPS)[keyof typeof GROUPS];
  readonly #header: string;
  readonly #limits: Limits;
  readonly #text: (raw: RawParameters) => Text | undefined;
  readonly #values: ValueCodec;

  /** `reserved` names more fields that belong to no parameter, such as API keys. */
  static all(
    descriptors: readonly ParameterDescriptor[],
    coding: FieldCoding,
    reserved: readonly string[] = [],
  ): ParameterReader[] {
    const claims = descriptors.map((descriptor) => {
      const shape = shapeOf(coding.engine.node(descriptor.schema));
      const { style, explode, mediaType } = toField("", descriptor.in, descriptor, shape);
      const isSpread = shape.is("object") && style === "form";
      const isMap = isSpread && explode && mediaType === undefined && shape.isOpen;
      return { in: descriptor.in, names: [descriptor.name, ...(isSpread ? shape.names : [])], isMap };
    });
    return descriptors.map((descriptor, index) => {
      const others = claims.filter((other, at) => at !== index && other.in === descriptor.in);
      return new ParameterReader(descriptor, coding, {
        taken: new Set([...others.flatMap((other) => other.names), ...reserved]),
        hasMap: others.some((other) => other.isMap),
      });
    });
  }

  private constructor(descriptor: ParameterDescriptor, coding: FieldCoding, others: Others) {
    const { engine, limits } = coding;
    this.descriptor = descriptor;
    const node = engine.node(descriptor.schema);
    this.field = toField(descriptor.name, descriptor.in, descriptor, shapeOf(node));
    this.group = GROUPS[descriptor.in];
    this.#header = descriptor.name.toLowerCase();
    this.#limits = limits;
    this.#text = this.#finder(others);
    this.#values = valueCodec(node, coding, descriptor.name);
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
      value = fromText(text, shape, "parameter", this.#limits);
      if (text === "" && allowEmptyValue && !shape.node.check(value))
        return this.#isFlag(raw) ? true : this.#absent(issues);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return this.report(issues, error.message);
    }
    const refuse = (errors: readonly SchemaError[]): unknown => this.#refuse(value, errors, issues);
    return validate ? this.#values.accept(value, refuse) : this.#values.decode(value, true, refuse);
  }

  /** Whether a request has the parameter at all. Throws if it cannot be read. */
  isIn(raw: RawParameters): boolean {
    return this.#text(raw) !== undefined;
  }

  report(issues: ValidationIssue[], message: string, pointer = ""): undefined {
    const { in: location, name } = this.descriptor;
    issues.push({ in: location === "querystring" ? "query" : location, pointer: pointerTo(name) + pointer, message });
  }

  /** Gives what stands for a value that has errors. */
  #refuse(value: unknown, errors: readonly SchemaError[], issues: ValidationIssue[]): unknown {
    if (this.group === "headers" && typeof value === "string" && isPreference(this.#header)) {
      const preferred = bestOf(value, this.field.shape);
      if (preferred !== undefined) return preferred;
      if (isList(value) && !this.descriptor.required) return this.#absent(issues);
    }
    for (const { pointer, message } of errors) this.report(issues, message, pointer);
    return value;
  }

  #absent(issues: ValidationIssue[]): unknown {
    const { shape } = this.field;
    const { required, default: fallback } = this.descriptor;
    if (required) {
      const mayBeEmpty = this.#emptyLeavesNoTrace && !mayBeScalar(shape);
      const empty = mayBeEmpty
        ? [[], {}].find((value) => shape.is(Array.isArray(value) ? "array" : "object") && shape.node.check(value))
        : undefined;
      return empty ?? this.report(issues, "is required");
    }
    return fallback === undefined
      ? undefined
      : this.#values.decode(typeof fallback === "object" ? structuredClone(fallback) : fallback);
  }

  /** Whether an empty list or object is written as nothing at all. */
  get #emptyLeavesNoTrace(): boolean {
    const { explode, style, mediaType } = this.field;
    const { in: location, repeated } = this.descriptor;
    if (location === "querystring") return isForm(this.field);
    if (location === "header") return repeated === true;
    return location !== "path" && mediaType === undefined && (explode || style === "deepObject");
  }

  /** An empty value stands for none, as OpenAPI has it. A bare `?name`, or one that is required, can only mean yes. */
  #isFlag({ querystring }: RawParameters): boolean {
    const { name, shape } = this.field;
    const isBare = (pair: string): boolean => !pair.includes("=") && nameOfPair(pair) === name;
    return (
      shape.is("boolean") && shape.node.check(true) && (this.descriptor.required || querystring.split("&").some(isBare))
    );
  }

  /** How the parameter's text is found, which is decided once. */
  #finder({ taken, hasMap }: Others): (raw: RawParameters) => Text | undefined {
    const { field } = this;
    const { name, shape } = field;
    const location = this.descriptor.in;
    if (location === "querystring") {
      const decode = isForm(field) ? verbatim : decodePercent;
      return ({ querystring }) => (querystring === "" ? undefined : this.#document(decode(querystring)));
    }
    if (location === "path" || location === "header") {
      const decode = location === "path" ? decodePercent : trim;
      return (raw) => {
        const text = location === "path" ? raw.path(name) : raw.header(this.#header);
        if (text === undefined) return undefined;
        return field.mediaType === undefined ? decodeStandalone(text, field, decode) : this.#document(decode(text));
      };
    }
    const decode = location === "query" ? decodeForm : field.style === "cookie" ? verbatim : decodePercent;
    return (raw) => {
      const [pairs, wins] = location === "query" ? [raw.query, undefined] : [raw.cookies, raw.cookieWins];
      const around = { pairs, decode, limits: this.#limits, taken, hasMap, wins };
      if (field.mediaType === undefined) return decodeAmong(field, around);
      const [text, repeat] = winners(pairs.get(name) ?? [], shape, around);
      if (repeat !== undefined) throw new Malformed("must not be repeated");
      return text === undefined ? decodeNested(field, around)?.get(name) : this.#document(decode(text));
    };
  }

  #document(text: string): Text {
    const { mediaType = "", shape } = this.field;
    if (isForm(this.field)) return decodeFormText(text, shape, undefined, this.#limits);
    if (!isJsonType(mediaType)) return text;
    try {
      const value = parseJson(text, shape.node.engine.bigint, this.#limits);
      if (shape.is("array") && !Array.isArray(value) && !shape.node.check(value)) throw new Malformed("must be array");
      return new Typed(value);
    } catch (error) {
      throw error instanceof HttpError && error.details ? new Malformed("is not valid JSON") : error;
    }
  }
}
