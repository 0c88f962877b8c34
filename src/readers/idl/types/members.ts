import { compact, inJsonOrder } from "../../../hir/json.js";
import type { Property, Type } from "../../../hir/model.js";
import { defaultIdentifiers, isIdentifier } from "../../../hir/names.js";
import { orNull } from "../../../hir/type-table.js";
import { suggest } from "../../../source/diagnostics.js";
import { RENAMINGS, type Renaming } from "../../../vocabulary/idl-renamings.js";
import { Claims } from "../names/claims.js";
import type { Token } from "../syntax/token.js";
import type { Member } from "../syntax/tree.js";
import type { Annotations } from "./annotations.js";
import type { Context, Scope } from "./context.js";
import { refine } from "./keywords.js";
import { readType } from "./type.js";

export function readRenaming(annotations: Annotations): Renaming {
  const use = annotations.take("rename_all");
  const rule = use?.text(use.need());
  const rules = [...RENAMINGS.keys()];
  if (rule !== undefined && !RENAMINGS.has(rule))
    use?.fail(
      `\`${rule}\` is not a rule for names`,
      suggest(rule, rules, `use one of ${rules.join(", ")}`),
      use.get()?.at,
    );
  return RENAMINGS.get(rule ?? "") ?? ((name) => name);
}

/** A property with the name that it has in the source. */
export interface Field extends Property {
  at: Token;
}

/** A field that may be left out may also be `null`, unless its file says otherwise. */
export function optionalType(type: Type, at: Token, context: Context): Type {
  return context.absentIn.has(at.file) ? type : context.places.copied(orNull(type), type);
}

export function readField(
  { name: at, type: node }: Member,
  name: string,
  annotations: Annotations,
  scope: Scope,
): Field {
  const { context } = scope;
  const required = !annotations.flag("optional");
  const type = refine(readType(node, scope), annotations, scope, "a member");
  return { at, name, required, type: context.places.note(required ? type : optionalType(type, at, context), at) };
}

/** Checks that wire names differ. With `identified`, a name in the source is kept where it does not follow from the wire name. */
export function toProperties(fields: readonly Field[], context: Context, identified = true): Property[] {
  const claims = new Claims("wire name", context);
  const distinct = inJsonOrder(fields.filter(({ name, at }) => claims.claim(name, at)));
  const defaults = identified ? defaultIdentifiers(distinct.map(({ name }) => name)) : [];
  return distinct.map(({ at, name, required, type }, index) => {
    const identifier = identified && isIdentifier(at.text) && at.text !== defaults[index] ? at.text : undefined;
    return context.places.note(compact({ name, identifier, required, type }), at);
  });
}

/** The members whose names no earlier one has. */
export function distinctMembers<T extends { name: Token }>(members: readonly T[], what: string, context: Context): T[] {
  const claims = new Claims(what, context);
  return members.filter(({ name }) => claims.claim(name.text, name));
}
