// For generated code that names no codecs, and so gets them all. Teams commit that code, so this only ever grows.

import type { Router } from "@koa/router";
import type { DefaultState } from "koa";
import { ALL_CODECS } from "../core/codecs/all.js";
import type { Contract } from "../core/descriptors.js";
import type { ServerCodecs } from "../server/codecs.js";
import { createRouter as createWithCodecs } from "../server/operations/create-router.js";
import type { RouterOptions } from "../server/options.js";

export * from "./koa.js";

const CODECS: ServerCodecs = {
  ...ALL_CODECS,
  // On first use: `ws` cannot load in an ESM bundle that has no `require`, and most of this code has no WebSocket.
  websocket: async (conversation) => (await import("../server/response/websocket.js")).converse(conversation),
};

export function createRouter<State = DefaultState>(
  contract: Contract,
  api: object,
  options?: RouterOptions<State, never> & { security?: object },
  names?: readonly string[],
): Router<State> {
  return createWithCodecs(contract, CODECS, api, options, names);
}
