import type { RouterContext } from "@koa/router";
import type { DefaultState } from "koa";
import { HttpError } from "../core/http-error.js";
import { type Admission, admit, MissingScopes } from "../server/admission.js";
import { report } from "../server/errors.js";
import type { Awaitable } from "../server/options.js";
import { codeOf, type Jose, loadJose } from "./jose.js";
import type { Key } from "./key-formats.js";
import { keySource } from "./keys.js";

/** What a token that has passed says. */
export interface Claims {
  iss: string;
  aud: string | string[];
  exp: number;
  sub?: string;
  [claim: string]: unknown;
}

export interface JwtOptions {
  /** A token's `iss` must be one of these. */
  issuer: string | readonly string[];
  /** A token's `aud` must have one of these. */
  audience: string | readonly string[];
  key?: Key | undefined;
  /** Where the issuer publishes its keys, in place of `key`. */
  jwksUrl?: string | URL | undefined;
  /** By default, all that fit the key. */
  algorithms?: readonly string[] | undefined;
  /** Seconds by which the issuer's clock may differ; 0 by default. */
  clockTolerance?: number | undefined;
}

/** Makes the user of a token's claims. Nobody is a 401. */
type UserFinder<User, State> = (
  claims: Claims,
  context: { koa: RouterContext<State> },
) => Awaitable<User | undefined | null>;

type TokenVerifier<User, State> = (
  token: string,
  context: { scopes: readonly string[]; koa: RouterContext<State> },
) => Promise<Admission<User> | false>;

const OPTIONS = ["issuer", "audience", "key", "jwksUrl", "algorithms", "clockTolerance", "user"];

/** A verifier that checks a token's signature, issuer, audience, expiry and scopes, and admits with its claims. */
export function jwtVerifier<State = DefaultState>(
  options: JwtOptions & { user?: undefined },
): TokenVerifier<Claims, State>;
export function jwtVerifier<User, State = DefaultState>(
  options: JwtOptions & { user: UserFinder<User, State> },
): TokenVerifier<User, State>;
export function jwtVerifier(
  options: JwtOptions & { user?: UserFinder<unknown, DefaultState> | undefined },
): TokenVerifier<unknown, DefaultState> {
  checkOptions(options);
  const { open, algorithm } = keySource(options.key, options.jwksUrl);
  const { issuer, audience, algorithms = algorithm && [algorithm], clockTolerance, user } = options;
  const demands = { issuer, audience, algorithms, clockTolerance };
  // Left uncaught, so that a failure ends the process at its start.
  const ready = loadJose().then((jose) => ({ jose, key: open(jose) }));
  return async (token, { scopes, koa }) => {
    const { jose, key } = await ready;
    let claims: Claims;
    try {
      claims = (await verify(jose, token, key, demands)) as Claims;
    } catch (error) {
      const fault = codeOf(error) === "ERR_JWT_EXPIRED" ? "the token has expired" : "the credentials are not valid";
      if (!(error instanceof HttpError)) throw new HttpError(401, fault, undefined, { cause: error });
      report(error.cause, koa);
      throw error;
    }
    if (!Number.isFinite(claims.exp)) throw new HttpError(401, "the token has no expiry");
    if (claims.sub !== undefined && typeof claims.sub !== "string") return false;
    const granted = scopesOf(claims);
    const missing = scopes.filter((scope) => !granted.includes(scope));
    if (missing.length > 0) throw new MissingScopes(missing);
    return admit(user ? await user(claims, { koa }) : claims);
  };
}

const isAlgorithm = (name: unknown): boolean => /^([HRPE]S(256|384|512)|EdDSA|Ed25519|ML-DSA-\d+)$/.test(String(name));

/** jose skips the check of what is `undefined` or empty, as a variable of the environment may well be. */
function checkOptions(options: JwtOptions): void {
  const unknown = Object.keys(options).filter((key) => !OPTIONS.includes(key));
  if (unknown.length > 0) throw new TypeError(`jwtVerifier does not know the options ${unknown.join(", ")}`);
  for (const name of ["issuer", "audience"] as const) {
    const values = [options[name]].flat();
    if (values.length === 0 || values.some((value) => typeof value !== "string" || value === ""))
      throw new TypeError(`jwtVerifier needs an ${name}: text, or a list of texts`);
  }
  const { algorithms, clockTolerance = 0 } = options;
  if (
    algorithms !== undefined &&
    !(Array.isArray(algorithms) && algorithms.length > 0 && algorithms.every(isAlgorithm))
  )
    throw new TypeError('algorithms must be a list of names, such as ["RS256"]');
  if (!Number.isFinite(clockTolerance) || clockTolerance < 0)
    throw new TypeError("clockTolerance must be a number of seconds");
}

/** A token that names no key may fit several of a set, and is tried with each. */
async function verify(jose: Jose, token: string, key: unknown, demands: object): Promise<object> {
  try {
    return (await jose.jwtVerify(token, key, demands)).payload;
  } catch (error) {
    if (codeOf(error) !== "ERR_JWKS_MULTIPLE_MATCHING_KEYS") throw error;
    for await (const candidate of error as AsyncIterable<unknown>) {
      try {
        return (await jose.jwtVerify(token, candidate, demands)).payload;
      } catch (failure) {
        if (codeOf(failure) !== "ERR_JWS_SIGNATURE_VERIFICATION_FAILED") throw failure;
      }
    }
    throw error;
  }
}

/** RFC 9068 has `scope`; Microsoft's and Okta's tokens have `scp`. Each is a list, or names with spaces between them. */
function scopesOf({ scope, scp }: Claims): unknown[] {
  return [scope, scp].flatMap((claim) => (typeof claim === "string" ? claim.split(" ") : (claim ?? [])));
}
