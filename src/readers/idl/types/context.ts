import type { Places } from "../../../source/places.js";
import type * as names from "../names/scope.js";
import type { Settings } from "../syntax/pragmas.js";
import type { Definition } from "../syntax/tree.js";
import type { Declarations } from "./declarations.js";

/** What the stages after the names work with. Every scope carries it. */
export interface Context extends names.Naming, Settings {
  places: Places;
  declarations: Declarations;
}

export type Scope = names.Scope<Context>;
export type Entry = names.Entry<Context>;
export type EntryOf<Kind extends Definition["kind"]> = names.EntryOf<Context, Kind>;
