import type { OperationDescriptor } from "./descriptors.js";
import { type Fields, own, put } from "./records.js";

// In the expanded style a method takes a request's values one by one, and may give a bare result.

function splitPlace(place: string): [group: string, key: string | undefined] {
  const dot = place.indexOf(".");
  return dot < 0 ? [place, undefined] : [place.slice(0, dot), place.slice(dot + 1)];
}

export function toArguments(request: Fields, places: readonly string[]): unknown[] {
  return places
    .map(splitPlace)
    .map(([group, key]) => (key === undefined ? request[group] : own(request[group] as Fields | undefined, key)));
}

function fromArguments(values: readonly unknown[], places: readonly string[]): Fields {
  const request: Fields = {};
  places.map(splitPlace).forEach(([group, key], index) => {
    if (key === undefined) request[group] = values[index];
    else {
      request[group] ??= {};
      put(request[group] as Fields, key, values[index]);
    }
  });
  return request;
}

export function fromResult(result: unknown, { returns, responses }: OperationDescriptor): unknown {
  if (returns === undefined) return result;
  const status = Number(Object.keys(responses)[0]);
  return returns === "body" ? { status, body: result } : { ...(result as object), status };
}

function toResult(response: Fields, { returns }: OperationDescriptor): unknown {
  if (returns === undefined) return response;
  const { status: _, ...rest } = response;
  return returns === "body" ? response.body : rest;
}

/** What a client needs of the style. */
export const expanded = { fromArguments, toResult };
