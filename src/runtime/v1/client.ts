// For generated code that names no codecs, and so gets them all. Teams commit that code, so this only ever grows.

import { ALL_CODECS } from "../core/codecs/all.js";
import type { Contract } from "../core/descriptors.js";
import { Caller as CallerWithCodecs, type ClientCodecs } from "../got/caller.js";
import type { ClientSettings } from "../got/options.js";

export * from "./got.js";

const CODECS: ClientCodecs = {
  ...ALL_CODECS,
  // On first use, as in `server.ts`.
  websocket: async (instance, handshake) => (await import("../got/websocket.js")).websocket(instance, handshake),
};

export class Caller extends CallerWithCodecs {
  constructor(contract: Contract, baseUrl: string | URL, settings?: ClientSettings<object>) {
    super(contract, CODECS, baseUrl, settings);
  }
}
