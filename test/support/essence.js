// What an OpenAPI 3 document says, with equal spellings brought to one. It uses none of the product's code.

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const mapValues = (object, change) =>
  object && Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const isBlank = (value) =>
  value === undefined || (typeof value === "object" && value !== null && Object.keys(value).length === 0);
const without = (object, ...keys) => Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
/** `object` with `fields` in place of its own, less those of them that are empty. */
const tidy = (object, fields) => ({
  ...without(object, ...Object.keys(fields)),
  ...Object.fromEntries(Object.entries(fields).filter(([, value]) => !isBlank(value))),
});
const ONE_SCHEMA = [
  "items",
  "additionalProperties",
  "not",
  "if",
  "then",
  "else",
  "contains",
  "propertyNames",
  "contentSchema",
  "unevaluatedItems",
  "unevaluatedProperties",
];
const NOTES = /^(title|description|default|examples?|deprecated|readOnly|writeOnly|xml|externalDocs|\$comment|x-.*)$/;

export function essenceOf(document) {
  const isOld = document.openapi.startsWith("3.0");
  const follow = (node) => {
    if (node?.$ref === undefined) return node;
    const tokens = node.$ref.split("/").slice(1);
    const target = tokens.reduce(
      (at, token) => at[decodeURIComponent(token).replaceAll("~1", "/").replaceAll("~0", "~")],
      document,
    );
    return { ...follow(target), ...(node.description && { description: node.description }) };
  };

  function schema(node) {
    if (!isObject(node)) return node === true ? {} : node;
    // A reference to anything but a component schema has no name to compare.
    if (node.$ref && !/^#\/components\/schemas\/[^/]+$/.test(node.$ref)) return { $ref: "elsewhere" };
    const own =
      isOld && node.$ref
        ? Object.fromEntries(
            Object.entries(node).filter(([key]) => NOTES.test(key) || ["$ref", "nullable"].includes(key)),
          )
        : node;
    const branches = own.anyOf?.filter((branch) => JSON.stringify(branch) !== '{"type":"null"}');
    if (
      own.anyOf?.length === 2 &&
      branches.length === 1 &&
      Object.keys(own).every((key) => key === "anyOf" || NOTES.test(key))
    ) {
      if (Object.keys(own).every((key) => key === "anyOf" || !(key in branches[0])))
        return schema({ ...without(own, "anyOf"), ...branches[0], nullable: true });
    }
    const implied =
      isOld &&
      !own.type &&
      ((own.properties ?? own.additionalProperties) !== undefined ? "object" : own.items && "array");
    const types = [own.type ?? (implied || [])].flat();
    const nullable = own.nullable === true || (types.length > 1 && types.includes("null"));
    const bound = (plain, exclusive) =>
      typeof own[exclusive] === "boolean"
        ? { [plain]: own[exclusive] ? undefined : own[plain], [exclusive]: own[exclusive] ? own[plain] : undefined }
        : {};
    const result = tidy(own, {
      nullable: undefined,
      $ref: own.$ref && decodeURIComponent(own.$ref),
      type: types.filter((type) => types.length === 1 || type !== "null"),
      required: own.required?.toSorted?.(),
      ...bound("minimum", "exclusiveMinimum"),
      ...bound("maximum", "exclusiveMaximum"),
      ...Object.fromEntries(
        ["properties", "patternProperties", "dependentSchemas"].map((key) => [key, mapValues(own[key], schema)]),
      ),
      ...Object.fromEntries(["allOf", "oneOf", "anyOf", "prefixItems"].map((key) => [key, own[key]?.map(schema)])),
      discriminator:
        own.discriminator &&
        tidy(own.discriminator, { mapping: mapValues(own.discriminator.mapping, (to) => to.split("/").at(-1)) }),
    });
    for (const key of ONE_SCHEMA) if (own[key] !== undefined) result[key] = schema(own[key]);
    if (nullable && own.enum) result.enum = own.enum.filter((value) => value !== null);
    return nullable && Object.keys(result).some((key) => !NOTES.test(key)) ? { ...result, nullable } : result;
  }

  const examples = (holder) =>
    mapValues(holder.examples, (example) =>
      example.$ref?.startsWith("#/components/examples/") ? example : follow(example),
    );
  const encoding = (entry) => tidy(entry, { headers: mapValues(entry.headers, value) });
  const media = (node) =>
    tidy(node, {
      schema: schema(node.schema),
      itemSchema: schema(node.itemSchema),
      examples: examples(node),
      encoding: mapValues(node.encoding, encoding),
    });
  const content = (holder) => mapValues(holder.content, (node) => media(follow(node)));
  function value(use) {
    const node = follow(use);
    const style = node.style ?? (["query", "cookie"].includes(node.in) ? "form" : "simple");
    const required = node.required === true || node.in === "path";
    return tidy(node, {
      style,
      explode: node.explode ?? style === "form",
      required,
      schema: schema(node.schema),
      content: content(node),
      examples: examples(node),
    });
  }
  const response = (node) =>
    tidy(node, {
      headers: mapValues(node.headers, value),
      content: content(node),
      links: mapValues(node.links, follow),
    });
  const body = (node) => node && tidy(node, { required: node.required === true, content: content(node) });

  function operation(node, inherited = [], security = document.security) {
    const parameters = [...inherited, ...(node.parameters ?? [])].map(value);
    return tidy(node, {
      tags: node.tags,
      deprecated: node.deprecated || undefined,
      security: node.security ?? security,
      parameters: Object.fromEntries(parameters.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter])),
      requestBody: body(follow(node.requestBody)),
      responses: mapValues(node.responses, (entry, status) =>
        status.startsWith("x-") ? entry : response(follow(entry)),
      ),
      callbacks: mapValues(node.callbacks, (callback) => mapValues(follow(callback), (item) => pathItem(item, []))),
    });
  }
  function pathItem(use, security) {
    const item = { ...follow(use), ...without(use, "$ref") };
    const operations = METHODS.map((method) => [
      method,
      item[method] && operation(item[method], item.parameters, security),
    ]);
    return tidy(item, { parameters: undefined, ...Object.fromEntries(operations) });
  }

  const { schemas, securitySchemes, examples: shared, links } = document.components ?? {};
  const paths = Object.entries(
    mapValues(document.paths ?? {}, (item, key) => (key.startsWith("x-") ? item : pathItem(item))),
  );
  return tidy(document, {
    openapi: undefined,
    servers: document.servers,
    security: document.security,
    tags: document.tags?.filter((tag) => Object.keys(tag).length > 1),
    paths: Object.fromEntries(paths.filter(([, item]) => !isBlank(item))),
    webhooks: mapValues(document.webhooks, (item) => pathItem(item)),
    components: tidy({}, { schemas: mapValues(schemas, schema), securitySchemes, examples: shared, links }),
  });
}

/** Where the document that came back lacks or changes something of the original. It may add ids and name more schemas. */
export function losses(original, returned, path = "") {
  if (original?.$ref === "elsewhere") return returned?.$ref ? [] : [`${path}: the reference is gone`];
  if (typeof original !== "object" || original === null || typeof returned !== "object" || returned === null) {
    const isAddition = original === undefined && /\/operationId$|^\/components(\/schemas(\/[^/]+)?)?$/.test(path);
    return original === returned || isAddition
      ? []
      : [`${path}: ${JSON.stringify(original)?.slice(0, 200)} became ${JSON.stringify(returned)?.slice(0, 200)}`];
  }
  const keys = new Set([...Object.keys(original), ...Object.keys(returned)]);
  return [...keys].flatMap((key) => losses(original[key], returned[key], `${path}/${key}`));
}
