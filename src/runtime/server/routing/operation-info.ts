import type { Layer, RouterContext } from "@koa/router";
import type { OperationDescriptor } from "../../core/descriptors.js";
import { own } from "../../core/records.js";
import { type AnyContext, type LayerInfo, layerInfoOf } from "./mounts.js";

/** What the contract says of the operation that a request has matched. */
export interface OperationInfo {
  /** The name of its method in the generated code. */
  readonly name: string;
  /** Its `operationId` as the contract has it; for IDL, the one that a conversion to OpenAPI gives it. */
  readonly operationId: string;
  /** The HTTP method, such as `GET`. */
  readonly method: string;
  /** The contract's path template, such as `/pets/{id}`, without any prefix. */
  readonly path: string;
  /** Its OpenAPI tags, or the name of its IDL interface. */
  readonly tags: readonly string[];
  /** Whether the contract marks it as deprecated. */
  readonly deprecated: boolean;
  /** The alternative requirements, each from scheme names to scopes. Empty if anyone may call it. */
  readonly security: readonly Readonly<Record<string, readonly string[]>>[];
  /** Its `x-…` fields, and the IDL annotations of your own that it or its interface has, by name. */
  readonly extensions: Readonly<Record<string, unknown>>;
}

/** The part of each `OperationInfo` that no descriptor has, by method name. Default values are left out. */
export type OperationDetails = Readonly<
  Record<string, Partial<Pick<OperationInfo, "operationId" | "tags" | "deprecated" | "extensions">>>
>;

// A global symbol, so that this also works on routers that another copy of this code has made.
const MATCHED = Symbol.for("xidl-trait.matchedOperation");

type MatchedContext = RouterContext & { [MATCHED]?: LayerInfo };

/** Records which operation handles a request. */
export function setMatched(koa: MatchedContext, info: LayerInfo): void {
  koa[MATCHED] = info;
}

/** The operation that handles a request or, in middleware that a router runs before it, the one that is about to. */
export function matchedOperation(context: AnyContext): LayerInfo | undefined {
  const koa = context as MatchedContext;
  return koa[MATCHED] ?? layerInfoOf(koa.matched?.find((layer: Layer) => layerInfoOf(layer)?.awaits(koa, layer)));
}

/**
 * Returns the operation that a request has matched, or `undefined` if it has matched none. Call it in a handler, a
 * verifier or a router's middleware, or in the app's middleware after `await next()`.
 */
export function operationOf(koa: AnyContext): OperationInfo | undefined {
  return matchedOperation(koa)?.describe();
}

/** `details` is missing in older generated code, where empty `extensions` could make a guard let everyone in. */
export function describeOperation(
  name: string,
  { method, path, security = [] }: OperationDescriptor,
  details: OperationDetails | undefined,
): OperationInfo {
  if (!details) throw new TypeError("the generated code is older than operationOf; run `xidl-trait gen` again");
  const { operationId = name, tags = [], deprecated = false, extensions = {} } = own(details, name) ?? {};
  return deepFreeze(structuredClone({ name, operationId, method, path, tags, deprecated, security, extensions }));
}

/** All requests share one description, so none of them may change it. */
function deepFreeze<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}
