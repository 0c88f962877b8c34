import type { Contract } from "../core/descriptors.js";
import { fields } from "../core/fields/field-readers.js";
import { conditionals } from "../core/schema/modules/conditionals.js";
import { dates } from "../core/schema/modules/dates.js";
import { TYPE_MODULES } from "../core/schema/modules/type-modules.js";
import { unions } from "../core/schema/modules/unions.js";
import { ModularCaller } from "./caller.js";
import type { FetchCodecs } from "./codecs.js";
import type { ClientSettings } from "./options.js";

// Older generated code does not name schema modules. It names one of these sets as its `engine`, or none.

const PLAIN: FetchCodecs = { modules: { unions, conditionals } };

/** The parts for a contract that also has `Date`s or bigints. */
export const convertingEngine: FetchCodecs = { modules: { unions, conditionals, dates } };

/** The parts for any contract. */
export const typedEngine: FetchCodecs = { modules: TYPE_MODULES, fields };

/** What the methods of such a client call. */
export class Caller extends ModularCaller {
  constructor(
    contract: Contract,
    { engine = PLAIN, ...codecs }: FetchCodecs & { readonly engine?: FetchCodecs },
    baseUrl: string | URL,
    settings?: ClientSettings<object>,
  ) {
    super(contract, { ...codecs, ...engine }, baseUrl, settings);
  }
}
