import type { Reporter } from "./diagnostics.js";
import type { Places } from "./places.js";
import type { Sources } from "./sources.js";

/** What every reader is given beside its file. */
export interface Reading {
  /** For a contract that has no title. */
  title: string;
  sources: Sources;
  reporter: Reporter;
  places: Places;
}
