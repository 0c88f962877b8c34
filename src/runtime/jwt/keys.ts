import { createPublicKey, type JsonWebKey, type KeyObject } from "node:crypto";
import { types } from "node:util";
import { HttpError } from "../core/http-error.js";
import { codeOf, type Jose, type KeyFinder } from "./jose.js";
import { fromJwk, type Key, readKey } from "./key-formats.js";

/** What jose throws when the keys are at hand and the token is at fault. */
const TOKEN_FAULTS: readonly unknown[] = [
  "ERR_JWKS_NO_MATCHING_KEY",
  "ERR_JWKS_MULTIPLE_MATCHING_KEYS",
  "ERR_JOSE_NOT_SUPPORTED",
];

export interface KeySource {
  /** Gives what jose verifies with. */
  open(jose: Jose): unknown;
  /** The only one that the key is for, if it says so. */
  algorithm?: unknown;
}

/** A key that can verify nothing is refused here: it would show only as a 401 for everyone. */
export function keySource(key: Key | undefined, jwksUrl: string | URL | undefined): KeySource {
  if ((key === undefined) === (jwksUrl === undefined)) throw new TypeError("jwtVerifier needs either key or jwksUrl");
  if (key === undefined) {
    const url = URL.canParse(String(jwksUrl)) ? new URL(String(jwksUrl)) : undefined;
    if (!url || !/^https?:$/.test(url.protocol)) throw new TypeError("jwksUrl must be an http or https URL");
    return { open: (jose) => remoteKeys(jose, url) };
  }
  try {
    return localKeys(readKey(key));
  } catch (cause) {
    throw new TypeError(`jwtVerifier cannot use its key: ${(cause as Error).message}`, { cause });
  }
}

function localKeys(given: KeyObject | JsonWebKey): KeySource {
  const jwk: JsonWebKey = types.isKeyObject(given) ? {} : given;
  if (Array.isArray(jwk.keys)) {
    if (jwk.keys.length === 0 || jwk.keys.some((key) => key.kty === "oct" || key.d !== undefined))
      throw new TypeError("a set must have public keys, and no others");
    return { open: (jose) => jose.createLocalJWKSet(jwk) };
  }
  const key = verifyingKey(types.isKeyObject(given) ? given : fromJwk(jwk));
  return { open: () => key, algorithm: jwk.alg };
}

function remoteKeys(jose: Jose, url: URL): KeyFinder {
  const find = jose.createRemoteJWKSet(url);
  return (header, token) =>
    find(header, token).catch((error: unknown) => {
      if (TOKEN_FAULTS.includes(codeOf(error))) throw error;
      const cause = new Error(`no keys came from ${url.origin}${url.pathname}`, { cause: error });
      throw new HttpError(503, "the token cannot be checked now", undefined, { cause });
    });
}

function verifyingKey(key: KeyObject): KeyObject {
  const { symmetricKeySize: bytes = 32, asymmetricKeyDetails: { modulusLength = 2048 } = {} } = key;
  if (bytes === 0) throw new TypeError("it is empty");
  if (modulusLength < 2048) throw new TypeError("an RSA key needs 2048 bits or more");
  if (bytes < 32)
    process.emitWarning("jwtVerifier's secret has under 32 bytes, so one token may be enough to guess it");
  return key.type === "private" ? createPublicKey(key) : key;
}
