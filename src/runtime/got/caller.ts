import type { Codecs } from "../core/bodies/codecs.js";
import { Caller as CoreCaller } from "../core/call/caller.js";
import { conversationOver } from "../core/call/conversation.js";
import type { Handshake, Socket } from "../core/call/transport.js";
import type { Contract } from "../core/descriptors.js";
import { fullEngine } from "../core/schema/modules/all.js";
import { checkStrictness } from "../core/schema/options.js";
import { BUILT_IN } from "../node/codecs.js";
import { type Instance, instancesOver } from "./instance.js";
import type { ClientSettings, GotOptions } from "./options.js";
import { transfer } from "./transport.js";

export interface ClientCodecs extends Codecs {
  readonly websocket?: (instance: Instance, handshake: Handshake<GotOptions>) => Promise<() => Socket>;
}

/** What the methods of a generated client call, on got. */
export class Caller extends CoreCaller<GotOptions> {
  constructor(contract: Contract, codecs: ClientCodecs, baseUrl: string | URL, settings: ClientSettings<object> = {}) {
    checkStrictness(settings);
    const instanceFor = instancesOver(settings);
    const { websocket } = codecs;
    super(
      contract,
      {
        codecs: { ...codecs, ...BUILT_IN },
        engine: () => fullEngine(contract, settings),
        transport: (request) => instanceFor(request.options).then((instance) => transfer(instance, request)),
        websocket:
          websocket &&
          conversationOver((handshake) =>
            instanceFor(handshake.options).then((instance) => websocket(instance, handshake)),
          ),
      },
      baseUrl,
      settings,
    );
  }
}
