import type { Type } from "../../../hir/model.js";
import { ANY } from "../../../hir/type-table.js";
import { isKind } from "../names/scope.js";
import type { Use } from "./annotation-use.js";
import { Annotations } from "./annotations.js";
import { type Constructed, readBitmask, readBitset, readEnum, readStruct, readUnion } from "./constructed.js";
import type { Entry, EntryOf } from "./context.js";
import { refine } from "./keywords.js";
import { readType, typeOfArgument } from "./type.js";

export type TypeEntry = EntryOf<"struct" | "enum" | "union" | "typedef" | "bitmask" | "bitset">;

const SHARINGS = ["shared_response", "shared_body", "shared"] as const;

/** The annotation by which a definition stands for a whole response, body, parameter or header, and not for a type. */
export function sharingOf(entry: Entry): (typeof SHARINGS)[number] | undefined {
  if (!isKind("typedef", "struct")(entry) || entry.definition.annotations.length === 0) return undefined;
  const { names } = new Annotations(entry.definition, entry.scope);
  return SHARINGS.find((name) => names.includes(name) && (name !== "shared" || entry.definition.kind === "typedef"));
}

export function readDefinition(entry: TypeEntry): Constructed {
  const { definition, scope } = entry;
  const sharing = sharingOf(entry);
  const annotations = new Annotations(definition, scope);
  // Whatever uses a shared definition takes over its annotations.
  if (sharing === "shared_response") return { type: ANY };
  if (sharing)
    return {
      type: definition.kind === "typedef" ? readType(definition.type, scope) : construct(entry, annotations).type,
    };
  annotations.takeAll("inline", "schema");
  const { type, ...hints } = construct(entry, annotations);
  const stated = definition.kind === "union" ? undefined : annotations.take("switch");
  const refined = refine(type, annotations, scope, `a ${definition.kind}`);
  return {
    type: scope.context.places.note(refined, definition.name),
    ...hints,
    ...(stated && { switch: readSwitch(stated, refined) }),
  };
}

/** The discriminant of what was a union before its schema was edited. */
function readSwitch(use: Use, { oneOf }: Type): Type | undefined {
  if (oneOf) return typeOfArgument(use.need(), use.scope);
  return void use.scope.context.reporter.warning(
    "misplaced-annotation",
    "@switch has no effect without @one_of",
    use.at,
    {
      help: "remove it, or declare a union",
    },
  );
}

function construct(entry: TypeEntry, annotations: Annotations): Constructed {
  const { definition, scope } = entry;
  switch (definition.kind) {
    case "struct":
      return readStruct(definition, annotations, scope);
    case "enum":
      return readEnum({ ...entry, definition }, annotations);
    case "bitmask":
      return readBitmask(definition, annotations, scope);
    case "bitset":
      return readBitset(definition, scope);
    case "union":
      return readUnion(definition, scope);
    case "typedef":
      return { type: readType(definition.type, scope) };
  }
}
