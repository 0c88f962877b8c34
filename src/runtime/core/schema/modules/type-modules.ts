import type { SchemaModules } from "../module.js";
import { conditionals } from "./conditionals.js";
import { dates } from "./dates.js";
import { unevaluated } from "./unevaluated.js";
import { unions } from "./unions.js";

/** The modules that decide what a value's type is. With these, the engine encodes and decodes every schema. */
export const TYPE_MODULES: SchemaModules = { unions, conditionals, unevaluated, dates };
