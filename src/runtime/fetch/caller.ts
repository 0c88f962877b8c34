import { Caller as CoreCaller } from "../core/call/caller.js";
import type { Contract } from "../core/descriptors.js";
import { smallEngine } from "../core/engines/small.js";
import type { FetchCodecs } from "./codecs.js";
import type { ClientSettings, FetchOptions } from "./options.js";
import { transfer } from "./transport.js";

/** What the methods of a generated client call, on `fetch`. */
export class Caller extends CoreCaller<FetchOptions> {
  constructor(contract: Contract, codecs: FetchCodecs, baseUrl: string | URL, settings: ClientSettings<object> = {}) {
    const { engine: engineOf = smallEngine } = codecs;
    const page = (globalThis as { location?: { href: string } }).location?.href;
    super(
      contract,
      {
        codecs,
        engine: () =>
          settings.validateResponses || settings.lenient || settings.formats
            ? import("../core/engines/validator.js").then(({ validatorOf }) =>
                engineOf(contract, validatorOf(contract, settings)),
              )
            : engineOf(contract),
        transport: (request) => transfer(request, settings, codecs),
        websocket: codecs.websocket,
      },
      URL.canParse(String(baseUrl) || "/", page) ? new URL(baseUrl || "/", page) : baseUrl,
      settings,
    );
  }
}
