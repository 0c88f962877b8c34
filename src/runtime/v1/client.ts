// For generated code that names no codecs, and so gets them all. Teams commit that code, so this only ever grows.

import { ALL_CODECS } from "../core/codecs/all.js";
import type { Contract } from "../core/descriptors.js";
import { Caller as CallerWithCodecs } from "../got/caller.js";
import type { ClientSettings } from "../got/options.js";
import { websocket } from "../got/websocket.js";

export * from "./got.js";

export class Caller extends CallerWithCodecs {
  constructor(contract: Contract, baseUrl: string | URL, settings?: ClientSettings<object>) {
    super(contract, { ...ALL_CODECS, websocket }, baseUrl, settings);
  }
}
