import type { RouterContext } from "@koa/router";
import type { Middleware } from "koa";
import { HttpError } from "../core/http-error.js";
import { setJson } from "./errors.js";
import { compileLayerPath } from "./layer-paths.js";
import { layersOf, mountsOf, type Owner } from "./mounts.js";

/**
 * Koa answers a request that no route takes in plain text. This has a router answer it like its other errors: the one
 * that has the path, else the one with the longest prefix that fits, else the first. `routes` has each one's `routes()`.
 */
export function answerMisses(routes: readonly unknown[]): Middleware {
  const mounts = mountsOf(routes.flatMap(layersOf));
  const byPrefix = [...mounts]
    .sort((a, b) => b.prefix.length - a.prefix.length)
    .map(({ owner, prefix }) => ({ owner, regexp: prefix === "" ? /^/ : compileLayerPath(prefix, false) }));
  const ownerOf = ({ matched, path }: RouterContext): Owner | undefined =>
    (mountsOf(matched)[0] ?? byPrefix.find(({ regexp }) => regexp.test(path)) ?? mounts[0])?.owner;
  return async function misses(koa, next) {
    await next();
    if (koa.body !== undefined || koa.respond === false || koa.status < 400) return;
    const owner = ownerOf(koa as RouterContext);
    if (owner) await owner.refuse(koa as RouterContext);
    else setJson(koa, koa.status, JSON.stringify(new HttpError(koa.status)));
  };
}
