import type { Router } from "@koa/router";
import type { DefaultState } from "koa";
import type { Contract } from "../../core/descriptors.js";
import { resolveLimits } from "../../core/limits.js";
import type { Fields } from "../../core/records.js";
import { BUILT_IN } from "../../node/codecs.js";
import type { ServerCodecs } from "../codecs.js";
import type { PartialMode, RouterOptions, Settings } from "../options.js";
import { ContractRouter } from "../routing/contract-router.js";
import { Dispatcher, type EndpointFactory } from "../routing/dispatcher.js";
import { prefixFor } from "../routing/layer-paths.js";
import type { OperationDetails } from "../routing/operation-info.js";
import { Endpoint } from "./endpoint.js";
import { checkOptions } from "./option-checks.js";
import { checkSetup } from "./setup.js";

/** The router for the named operations of a contract, or for all of them. */
export function createRouter<State = DefaultState>(
  contract: Contract,
  codecs: ServerCodecs,
  api: object,
  options: RouterOptions<State, never, PartialMode> & { security?: object } = {},
  names: readonly string[] = Object.keys(contract.operations),
  details?: OperationDetails,
): Router<State> {
  const settings = { ...options, limits: resolveLimits(options.limits), security: options.security ?? {} } as Settings;
  const unknownOptions = checkOptions(settings);
  const allCodecs = { ...codecs, ...BUILT_IN };
  const createEndpoint: EndpointFactory = (name, operation, role) =>
    new Endpoint(name, operation, contract, allCodecs, api as Fields, role);
  const dispatcher = new Dispatcher({ contract, names, details, createEndpoint }, api as Fields, settings);
  checkSetup(dispatcher, api as Fields, settings, unknownOptions);
  return new ContractRouter(dispatcher, prefixFor(contract, options.prefix)) as unknown as Router<State>;
}
