// Seeded random schemas in the form of descriptors, with values that are valid or nearly so. The recorded results in
// `test/runtime/schema/recorded.jsonl` depend on the exact sequence of choices, so add new kinds of case in another file.

const NAMES = ["a", "b", "c", "kind", "x1", "a/b"];
const TEXTS = [
  "",
  "a",
  "b",
  "ab",
  "abcdef",
  "😀😀",
  "1",
  "09",
  "True",
  "x@y.io",
  "2024-05-17T09:30:00Z",
  "2024-05-17T09:30",
];
const NUMBERS = [0, 1, 2, 3, -1, 1.5, 10, 300, 2 ** 31, 2 ** 53];
const SCALARS = [...TEXTS, ...NUMBERS, true, false, null];
const TYPES = ["string", "integer", "number", "boolean", "null", "array", "object"];

/** Returns a function that gives whole numbers below its argument. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 8) % below;
  };
}

/** With `isStandard`, the schemas have only keywords that mean the same to any JSON Schema validator. */
export class RandomSchemas {
  /** The named schemas, `S0` to `S2`. */
  schemas = {};
  #random;
  #isStandard;

  constructor(seed, isStandard = false) {
    this.#random = seeded(seed);
    this.#isStandard = isStandard;
    for (const index of [0, 1, 2]) this.schemas[`S${index}`] = this.#schema(2, index);
    this.root = this.#schema(3, 3);
  }

  /** A value for a schema. About half of them are valid. */
  value(schema = this.root, depth = 4) {
    if (typeof schema === "boolean" || depth === 0 || this.#chance(14)) return this.#anyValue(Math.min(depth, 1));
    const inPlace = [
      schema.$ref && this.schemas[schema.$ref],
      ...(schema.allOf ?? []),
      ...[schema.oneOf, schema.anyOf].map((union) => union && this.#pick(union)),
      ...[schema.if, schema.then, schema.else, schema.dependentSchemas?.a].filter(() => this.#chance(2)),
    ];
    const values = [this.#ownValue(schema, depth), ...inPlace.filter(Boolean).map((it) => this.value(it, depth))];
    const objects = values.filter((it) => it?.constructor === Object);
    if (objects.length > 0) return Object.assign({}, ...objects.reverse());
    const value = values.find((it) => it !== undefined);
    return value === undefined ? this.#anyValue(1) : value;
  }

  #pick = (list) => list[this.#random(list.length)];
  #chance = (oneIn) => this.#random(oneIn) === 0;
  #some = (list, oneIn = 2) => list.filter(() => this.#chance(oneIn));
  #several = (least, most, make) => Array.from({ length: least + this.#random(most - least + 1) }, (_, at) => make(at));

  /** Each entry is a keyword, how rare it is, and a function that makes its argument. */
  #keywords(...entries) {
    return Object.fromEntries(
      entries.filter(([, oneIn]) => this.#chance(oneIn)).map(([name, , make]) => [name, make()]),
    );
  }

  #anyValue(depth) {
    if (depth === 0 || !this.#chance(3)) return this.#pick(SCALARS);
    if (this.#chance(2)) return this.#several(0, 3, () => this.#anyValue(depth - 1));
    return Object.fromEntries(this.#some(NAMES, 3).map((name) => [name, this.#anyValue(depth - 1)]));
  }

  #ownValue(schema, depth) {
    const listed = schema.const === undefined ? schema.enum : [schema.const];
    if (listed) return structuredClone(this.#pick(listed));
    const implied = schema.properties || schema.required ? "object" : schema.items === undefined ? [] : "array";
    const type = this.#pick([schema.type ?? implied, "none"].flat().slice(0, Math.max(1, [schema.type].flat().length)));
    const member = (it) => this.value(it ?? true, depth - 1);
    if (type === "array") return this.#several(0, 3, (at) => member(schema.prefixItems?.[at] ?? schema.items));
    if (type === "object") {
      const declared = Object.keys(schema.properties ?? {}).filter(() => !this.#chance(4));
      const names = [...new Set([...declared, ...(schema.required ?? []), ...this.#some(NAMES, 9)])];
      if (this.#chance(3)) names.reverse();
      return Object.fromEntries(
        names.map((name) => [name, member(schema.properties?.[name] ?? schema.additionalProperties)]),
      );
    }
    if (schema.format === "date-time" && !this.#chance(3)) return "2024-05-17T09:30:00Z";
    const values = {
      string: TEXTS,
      integer: [0, 1, 2, 3, 2, 10],
      number: NUMBERS,
      boolean: [true, false],
      null: [null],
    };
    return values[type] && this.#pick(values[type]);
  }

  /** `named` says how many named schemas may apply to the same value. A property or an item may refer to any. */
  #schema(depth, named) {
    const member = () => this.#member(depth - 1);
    const inPlace = () =>
      named > 0 && this.#chance(3) ? { $ref: `S${this.#random(named)}` } : this.#schema(depth - 1, named);
    if (depth <= 0) return this.#chance(3) ? this.#object(() => this.#scalar()) : this.#scalar();
    const object = () => this.#object(member);
    const union = (make) => ({ [this.#pick(["oneOf", "anyOf"])]: this.#several(2, 3, make) });
    const closing = () => this.#keywords(["unevaluatedProperties", 3, () => this.#chance(4) && member()]);
    return this.#pick([
      () => this.#scalar(),
      object,
      object,
      () => this.#array(member),
      () => union(inPlace),
      () => ({ ...union(object), ...closing() }),
      () => ({ ...object(), ...union(object) }),
      () => ({ anyOf: [inPlace(), { type: "null" }] }),
      () => this.#tagged(object),
      () => ({ allOf: [inPlace(), object()], ...closing() }),
      () => ({ ...object(), ...(named > 0 && { $ref: `S${this.#random(named)}` }) }),
      () => ({ ...object(), if: object(), ...this.#keywords(["then", 1, object], ["else", 2, inPlace]), ...closing() }),
      () => ({ ...object(), dependentSchemas: { a: object() } }),
      () => ({ ...inPlace(), not: this.#chance(2) ? { required: [this.#pick(NAMES)] } : this.#scalar() }),
    ])();
  }

  #member(depth) {
    if (this.#chance(14)) return this.#chance(2);
    const schema = this.#chance(5)
      ? { $ref: `S${this.#random(3)}` }
      : this.#chance(2)
        ? this.#scalar()
        : this.#schema(depth, 3);
    if (this.#isStandard || !this.#chance(6)) return schema;
    return this.#pick([{ writeOnly: true }, { writeOnly: true }, { readOnly: true }, { ...schema, withheld: true }]);
  }

  #scalar() {
    const count = () => this.#random(4);
    const own = (make) => (this.#isStandard ? {} : make());
    return this.#pick([
      () => ({ type: "string" }),
      () => ({ type: "integer" }),
      () => ({ type: this.#pick(TYPES) }),
      () => ({ type: [...new Set([this.#pick(TYPES), "null"])] }),
      () => ({
        type: "string",
        ...this.#keywords(
          ["minLength", 2, count],
          ["maxLength", 2, count],
          ["pattern", 3, () => "^a"],
          ["enum", 6, () => ["a", "b"]],
        ),
      }),
      () => ({ type: "string", ...own(() => this.#pick([{ format: "email" }, { format: "date-time", date: true }])) }),
      () => ({
        ...this.#keywords(["type", 1, () => this.#pick(["integer", "number", ["number", "string"]])]),
        ...this.#keywords(
          ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"].map((name) => [name, 4, count]),
        ),
        ...this.#keywords(["multipleOf", 4, () => this.#pick([2, 0.5])]),
        ...own(() => this.#keywords(["format", 3, () => this.#pick(["int32", "uint8", "int64"])])),
      }),
      () => ({ enum: [...new Set(this.#several(1, 3, () => this.#pick(["a", "b", 1, 2, true, null])))] }),
      () => ({ const: this.#anyValue(1) }),
    ])();
  }

  #array(member) {
    return {
      ...(!this.#chance(6) && { type: "array" }),
      ...this.#keywords(
        ["prefixItems", 4, () => this.#several(1, 2, member)],
        ["minItems", 6, () => 1],
        ["maxItems", 6, () => 2],
        ["uniqueItems", 5, () => true],
      ),
      ...(this.#chance(5) ? { [this.#pick(["contains", "unevaluatedItems"])]: member() } : { items: member() }),
    };
  }

  #object(member) {
    const names = this.#some(NAMES, 3);
    return {
      ...(!this.#chance(4) && { type: "object" }),
      properties: Object.fromEntries(names.map((name) => [name, member()])),
      ...this.#keywords(
        ["required", 2, () => [...new Set([...this.#some(names), ...this.#some(NAMES, 20)])]],
        ["additionalProperties", 3, () => this.#chance(3) && member()],
        ["patternProperties", 10, () => ({ "^[xa]": member() })],
        ["propertyNames", 20, () => ({ maxLength: 2 })],
        ["dependentRequired", 20, () => ({ a: this.#pick([["b"], ["b", "c"]]) })],
        [this.#pick(["minProperties", "maxProperties"]), 15, () => 2],
      ),
    };
  }

  #tagged(object) {
    const tags = [["a"], ["b"], this.#chance(3) ? null : ["ab"]];
    const oneOf = tags.map((values) => {
      const branch = object();
      if (!values) return branch;
      const required = [...new Set(["kind", ...(branch.required ?? [])])];
      return { ...branch, type: "object", properties: { ...branch.properties, kind: { const: values[0] } }, required };
    });
    return { oneOf, ...(!this.#isStandard && this.#chance(2) && { discriminator: { propertyName: "kind", tags } }) };
  }
}
