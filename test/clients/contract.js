import { array, binary, boolean, integer, number, object, parameter, string } from "../support/schemas.js";
import { openapi, operation } from "../support/specs.js";

// One operation for each kind of parameter and body, with a value for it.

const point = object({ x: integer, label: string });
const TEXT = "a b+c&d=é,%";

const VALUES = {
  text: [string, TEXT],
  integer: [integer, -7],
  number: [number, 1.5],
  flag: [boolean, false],
  instant: [{ ...string, format: "date-time" }, "2024-05-17T09:30:00+02:00"],
  integers: [array(integer), [1, 2]],
  words: [array(string), ["a", "b"]],
  commaless: [array({ ...string, pattern: "^[^,]*$" }), ["a", "b"]],
  lone: [array(string), ["a"]],
  choices: [array({ ...string, enum: ["on", "off"] }), ["on", "off"]],
  object: [point, { x: 1, label: "a" }],
};
const STRUCTURED = ["integers", "words", "commaless", "lone", "choices", "object"];

const STYLES = {
  query: {
    form: [{}, Object.keys(VALUES)],
    joined: [{ explode: false }, STRUCTURED],
    spaces: [{ style: "spaceDelimited", explode: false }, ["integers", "words"]],
    pipes: [{ style: "pipeDelimited", explode: false }, ["integers", "words"]],
    deep: [{ style: "deepObject", explode: true }, ["object"]],
  },
  path: {
    simple: [{}, Object.keys(VALUES)],
    exploded: [{ explode: true }, ["object"]],
    label: [{ style: "label" }, ["integer", "integers"]],
    matrix: [{ style: "matrix", explode: true }, ["text", "integers", "object"]],
  },
  header: { simple: [{}, Object.keys(VALUES).filter((kind) => kind !== "text")] },
  cookie: { form: [{ explode: false }, ["integer", "flag", "integers"]] },
};

/** Each has the `id` of its operation, and a `value` for the parameter `v` in its `place`. */
export const PARAMETERS = [
  ...Object.entries(STYLES).flatMap(([place, styles]) =>
    Object.entries(styles).flatMap(([style, [fields, kinds]]) =>
      kinds.map((kind) => {
        const [schema, value] = VALUES[kind];
        return { id: `${place}_${style}_${kind}`, place, value, declared: parameter(place, "v", schema, fields) };
      }),
    ),
  ),
  {
    id: "query_json_object",
    place: "query",
    value: { x: 1, label: TEXT },
    declared: { name: "v", in: "query", content: { "application/json": { schema: point } } },
  },
];

const fields = Object.fromEntries(Object.entries(VALUES).map(([kind, [schema]]) => [kind, schema]));
const values = Object.fromEntries(Object.entries(VALUES).map(([kind, [, value]]) => [kind, value]));
const rows = { rows: [{ x: 1 }, { x: 2, label: "b" }] };
const file = (name, size) => new File([Buffer.alloc(size, "\r\n--\xff", "latin1")], name, { type: "image/png" });

export const FORM = "application/x-www-form-urlencoded";
export const MULTIPART = "multipart/form-data";

export const BODIES = [
  ["json", "application/json", object({ ...fields, rows: array(point) }), { ...values, ...rows }],
  ["text", "text/plain", string, TEXT],
  ["bytes", "application/octet-stream", binary, file("", 300_000)],
  ...[FORM, MULTIPART].flatMap((mediaType) => {
    const kind = mediaType === FORM ? "form" : "multipart";
    const { object: nested, words, ...flat } = values;
    return [
      [`${kind}_flat`, mediaType, object(fields), flat],
      [`${kind}_words`, mediaType, object(fields), { words }],
      [`${kind}_repeated`, mediaType, object(fields), { words }, { words: { style: "form", explode: true } }],
      [`${kind}_object`, mediaType, object(fields), { object: nested }],
      [`${kind}_rows`, mediaType, object({ rows: array(point) }), rows],
    ];
  }),
  [
    "multipart_files",
    MULTIPART,
    object({ text: string, photo: binary, more: array(binary) }),
    { text: TEXT, photo: file('ä "1".png', 100_000), more: [file("a.png", 10), file("b.png", 2_000_000)] },
  ],
].map(([id, mediaType, schema, value, encoding]) => ({ id, mediaType, schema, value, encoding }));

export const pathOf = ({ id, place }) => (place === "path" ? `/${id}/{v}` : `/${id}`);

export const contract = openapi(
  Object.fromEntries([
    ...PARAMETERS.map((it) => [pathOf(it), { get: operation(it.id, { parameters: [it.declared] }) }]),
    ...BODIES.map(({ id, mediaType, schema, encoding }) => [
      `/${id}`,
      { post: operation(id, { requestBody: { required: true, content: { [mediaType]: { schema, encoding } } } }) },
    ]),
  ]),
);
