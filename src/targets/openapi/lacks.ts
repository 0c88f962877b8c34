import { isObject, type Json } from "../../hir/json.js";
import { type Located, wholeFile } from "../../source/diagnostics.js";
import type { Places } from "../../source/places.js";
import type { Origins } from "./context.js";
import type { Lack } from "./versions/index.js";

/** Where the contract says something that a version lacks. `input` names the contract, for one that has no places. */
export function placeOfLack({ trail, key }: Lack, origins: Origins, places: Places, input: string): Located {
  const inside = (value: Json | undefined): object | undefined =>
    isObject(value) ? (origins.get(value) ?? Object.values(value).map(inside).find(Boolean)) : undefined;
  // Operations that are left out have places of their own.
  const held = ["webhooks", "query", "additionalOperations"].includes(key) ? inside(trail.at(-1)?.[key]) : undefined;
  const node = held ?? trail.map((object) => origins.get(object)).findLast(Boolean);
  return (node && places.of(node, held ? undefined : key)) ?? wholeFile(input);
}
