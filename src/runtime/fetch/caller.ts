import { Caller as CoreCaller } from "../core/call/caller.js";
import type { Contract } from "../core/descriptors.js";
import { engineFor } from "../core/schema/engine.js";
import { checkStrictness } from "../core/schema/options.js";
import type { FetchCodecs } from "./codecs.js";
import type { ClientSettings, FetchOptions } from "./options.js";
import { transfer } from "./transport.js";

/** What the methods of a generated client call, on `fetch`. It has only the codecs and schema modules that it is given. */
export class ModularCaller extends CoreCaller<FetchOptions> {
  constructor(contract: Contract, codecs: FetchCodecs, baseUrl: string | URL, settings: ClientSettings<object> = {}) {
    const { modules = {} } = codecs;
    const page = (globalThis as { location?: { href: string } }).location?.href;
    super(
      contract,
      {
        codecs,
        engine: () =>
          settings.validateResponses || settings.lenient || settings.formats
            ? import("../core/schema/modules/validation.js").then(({ constraints, formats }) => {
                checkStrictness(settings);
                return engineFor(contract, { ...modules, constraints, formats }, settings);
              })
            : engineFor(contract, modules),
        transport: (request) => transfer(request, settings, codecs),
        websocket: codecs.websocket,
      },
      URL.canParse(String(baseUrl) || "/", page) ? new URL(baseUrl || "/", page) : baseUrl,
      settings,
    );
  }
}
