import type { Type } from "../hir/model.js";
import { DESCRIPTIVE_FIELDS } from "../hir/type-table.js";
import type { Form } from "./forms.js";
import { fieldsOf } from "./objects.js";
import { type Pair, pairUp } from "./pairing.js";

/** Finds for each old variant of one kind the new one that it has become. */
export function pairVariants(old: readonly Form[], next: readonly Form[]): Pair<Form>[] {
  const names = (form: Form): string =>
    fieldsOf(form)
      .map(({ name }) => name)
      .sort()
      .join();
  const unnamed = ({ name, tag }: Form): string | undefined => ((name ?? tag) === undefined ? "" : undefined);
  return pairUp(
    old,
    next,
    ({ tag }) => tag,
    fingerprint,
    ({ name }) => name,
    names,
    unnamed,
  );
}

/** The branch that makes a form a variant: that of the innermost union. */
export function branchOf({ parts }: Form): Type | undefined {
  return parts.findLast((part) => parts.some(({ oneOf, anyOf }) => oneOf?.includes(part) || anyOf?.includes(part)));
}

const UNPRINTED = new Set<string>([...DESCRIPTIVE_FIELDS, "oneOf", "anyOf", "allOf"]);

/** Equal for variants that are written alike, their descriptions aside. */
function fingerprint({ parts }: Form): string {
  const texts = parts.map((part) => JSON.stringify(part, (key, value) => (UNPRINTED.has(key) ? undefined : value)));
  return texts.filter((text) => text !== '{"kind":"any"}').join();
}
