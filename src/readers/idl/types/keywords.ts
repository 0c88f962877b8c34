import { exactBounds } from "../../../hir/integers.js";
import { compact, jsonObject, nonEmpty } from "../../../hir/json.js";
import type { Discriminator, Json, Type, ValueKind } from "../../../hir/model.js";
import { ANY, NEVER, orNull, settleNever, VALUE_KINDS } from "../../../hir/type-table.js";
import { checkPattern } from "../../../patterns/usable.js";
import { type Form, TYPE_KEYWORDS } from "../../../vocabulary/idl-annotations.js";
import { X } from "../../../vocabulary/openapi.js";
import type { Token } from "../syntax/token.js";
import type { Expression } from "../syntax/tree.js";
import type { Use } from "./annotation-use.js";
import type { Annotations } from "./annotations.js";
import type { Scope } from "./context.js";
import { readDeprecation } from "./deprecation.js";
import { typeOfArgument } from "./type.js";

const KEYWORDS = new Map(TYPE_KEYWORDS.map(([name, field, form]) => [name, { field, form }]));

/** Whether an annotation says something about a type. */
export function isTypeAnnotation(name: string): boolean {
  return KEYWORDS.has(name) || ["range", "nullable", "closed", "kinds", "ref", "discriminator"].includes(name);
}

/** Applies all that is left of some annotations to a type. `where` is what they stand on. */
export function refine(base: Type, annotations: Annotations, scope: Scope, where: string): Type {
  if (annotations.isEmpty) return base;
  const type: Type = { ...base };
  const set = (field: keyof Type, value: unknown): unknown =>
    value !== undefined && Object.assign(type, { [field]: value });
  const written = new Map<string, Token>();
  readKinds(type, annotations);
  for (const name of new Set(annotations.names)) {
    const keyword = KEYWORDS.get(name);
    if (keyword?.form === "named") set(keyword.field, readNamed(annotations.takeAll(name)));
    else if (keyword) {
      const use = annotations.take(name) as Use;
      set(keyword.field, readKeyword(use, keyword.form));
      written.set(keyword.field, use.at);
      checkKind(use, type.kind);
      if (name === "pattern" && type.pattern !== undefined)
        checkPattern(type.pattern, use.at, scope.context.reporter, type);
      if (name === "default") scope.context.declarations.checkDefaultLater(type, use.at);
    }
  }
  const range = annotations.take("range");
  if (range) {
    checkKind(range, type.kind);
    written.set("minimum", range.at).set("maximum", range.at);
  }
  set("minimum", range?.number(range.need("min")));
  set("maximum", range?.number(range.need("max")));
  set("additionalProperties", annotations.flag("closed") && NEVER);
  const discriminator = annotations.take("discriminator");
  if (discriminator) written.set("discriminator", discriminator.at);
  set("discriminator", readDiscriminator(discriminator));
  set("description", annotations.doc());
  const deprecation = readDeprecation(annotations);
  set("deprecated", deprecation === undefined ? undefined : deprecation !== false);
  const nullable = annotations.flag("nullable");
  const { extras, annotations: unknown = [] } = annotations.annotated(where);
  set(
    "extras",
    nonEmpty(
      jsonObject({
        ...type.extras,
        ...extras,
        ...(deprecation && nonEmpty(deprecation) && { [X.deprecated]: deprecation }),
      }),
    ),
  );
  set("annotations", nonEmpty([...(type.annotations ?? []), ...unknown]));
  if (scope.context.spellOut) dropImpliedBounds(type);
  const { places } = scope.context;
  const refined = places.copied(nullable ? orNull(type) : settleNever(type), base);
  return places.note(refined, { keyword: (name) => written.get(name) });
}

/** The kinds that a bound applies to. On any other it would check nothing. */
const BOUNDED: [annotation: RegExp, kinds: string[], help: string][] = [
  [
    /^(exclusive_)?(min|max)$|^range$/,
    ["integer", "number"],
    "bound a string with @min_length or string<N>, and a sequence with @min_items or sequence<T, N>",
  ],
  [/_length$|^pattern$/, ["string"], "bound a number with @min and @max; in a sequence, put it on the item"],
];

function checkKind({ name, at, scope }: Use, kind: Type["kind"]): void {
  const [, kinds, help] = BOUNDED.find(([annotation]) => annotation.test(name)) ?? [];
  if (!kinds || [...kinds, "any", "ref"].includes(kind)) return;
  scope.context.reporter.warning("misplaced-annotation", `@${name} has no effect on a value of the kind ${kind}`, at, {
    help,
  });
}

function readKeyword(use: Use, form: Exclude<Form, "named">): unknown {
  const isCount = (value: Json): value is number => Number.isInteger(value) && Number(value) >= 0;
  switch (form) {
    case "text":
      return use.text(use.need());
    case "number":
      if (use.name !== "multiple_of") return use.number(use.need());
      return use.checked(
        use.need(),
        (value): value is number => typeof value === "number" && value > 0,
        "a number above zero",
      );
    case "count":
      return use.checked(use.need(), isCount, "a count");
    case "flag":
      return use.flag(use.get()) ?? true;
    case "json":
      return use.json(use.need());
    case "object":
      return use.object(use.need());
    case "values":
      return use.list.map((item) => use.json(item) ?? null);
    case "texts":
      return nonEmpty(use.list.flatMap((item) => use.texts(item)));
    case "type":
      return typeOfArgument(use.need(), use.scope);
    case "types":
      return nonEmpty(use.list.map((item) => typeOfArgument(item, use.scope) ?? ANY));
  }
}

function readNamed(uses: readonly Use[]): Record<string, Type> {
  const entries = uses.map((use) => {
    const name = use.text(use.need("name"));
    if (use.name === "pattern_property" && name !== undefined) checkPattern(name, use.at, use.scope.context.reporter);
    return [name ?? "", typeOfArgument(use.need("type"), use.scope) ?? ANY];
  });
  return Object.fromEntries(entries);
}

/** `@ref` makes a struct also fit a declared type; `@kinds` replaces the kind that the syntax implies. */
function readKinds(type: Type, annotations: Annotations): void {
  const reference = annotations.take("ref");
  const ref = reference && declaredName(reference.need(), reference);
  if (ref !== undefined) Object.assign(type, { kind: "ref", ref });
  const use = annotations.take("kinds");
  if (!use) return;
  const isKind = (value: Json): value is ValueKind => VALUE_KINDS.includes(value as ValueKind);
  const kinds = [
    ...new Set(use.list.flatMap((item) => use.checked(item, isKind, `one of "${VALUE_KINDS.join('", "')}"`) ?? [])),
  ];
  if (type.kind !== "ref") type.kind = (kinds.length === 1 && kinds[0]) || "any";
  if (kinds.length > (type.kind === "ref" ? 0 : 1)) type.kinds = kinds;
}

function declaredName(argument: Expression | undefined, use: Use): string | undefined {
  const type = typeOfArgument(argument, use.scope);
  return (
    type &&
    (type.ref ??
      use.fail(
        `@${use.name} takes a declared type here`,
        "name a struct or a typedef that is not @inline",
        argument?.at,
      ))
  );
}

function readDiscriminator(use: Use | undefined): Discriminator | undefined {
  if (!use) return undefined;
  const mapping = use.get("mapping");
  if (mapping && mapping.kind !== "object")
    use.fail("a mapping is an object from tags to types", 'write { "cat": Cat }', mapping.at);
  const entries =
    mapping?.kind === "object" ? mapping.fields.map(([tag, target]) => [tag, declaredName(target, use) ?? ""]) : [];
  return compact({
    property: use.text(use.need("property")) ?? "",
    mapping: nonEmpty(Object.fromEntries(entries)),
    fallback: declaredName(use.get("default"), use),
    extras: use.object(use.get("extras")),
  });
}

/** OpenAPI output spells a sized integer's range out, so a bound that adds nothing to it could not be told apart. */
function dropImpliedBounds(type: Type): void {
  const { minimum = Number.NaN, maximum = Number.NaN } = exactBounds(type.format);
  if ((type.minimum ?? Number.NaN) <= minimum) delete type.minimum;
  if ((type.maximum ?? Number.NaN) >= maximum) delete type.maximum;
}
