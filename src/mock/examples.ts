import { isObject } from "../hir/json.js";
import type { Exemplified, Hir, Json } from "../hir/model.js";

export interface Example {
  /** Absent for a sole `example`. */
  name?: string;
  value: Json;
}

/** The examples of a body or a header whose values are in the contract, in its order. */
export function examplesOf({ example, examples = {} }: Exemplified, { components }: Hir): Example[] {
  const shared = isObject(components?.examples) ? components.examples : {};
  const named = Object.entries(examples).flatMap(([name, first]) => {
    const chain = new Set<Json | undefined>([first]);
    for (const link of chain) {
      const [, key] = (isObject(link) && /^#\/components\/examples\/(.+)$/.exec(String(link.$ref))) || [];
      if (key) chain.add(shared[key]);
    }
    const last = [...chain].at(-1);
    const value = isObject(last) ? [last.dataValue, last.value].find((given) => given !== undefined) : undefined;
    return value === undefined ? [] : { name, value };
  });
  return example === undefined ? named : [{ value: example }, ...named];
}
