// For generated code that names no codecs, and so gets them all. Teams commit that code, so this only ever grows.

import type { Router } from "@koa/router";
import type { DefaultState } from "koa";
import { ALL_CODECS } from "../core/codecs/all.js";
import type { Contract } from "../core/descriptors.js";
import type { RouterOptions } from "../server/options.js";
import { createRouter as createWithCodecs } from "../server/router.js";
import { converse } from "../server/websocket.js";

export * from "./koa.js";

export function createRouter<State = DefaultState>(
  contract: Contract,
  api: object,
  options?: RouterOptions<State, never> & { security?: object },
  names?: readonly string[],
): Router<State> {
  return createWithCodecs(contract, { ...ALL_CODECS, websocket: converse }, api, options, names);
}
