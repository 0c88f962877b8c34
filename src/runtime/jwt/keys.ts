import { createPublicKey, createSecretKey, type JsonWebKey, KeyObject, type webcrypto } from "node:crypto";
import { types } from "node:util";
import { HttpError } from "../core/http-error.js";
import { codeOf, type Jose, type KeyFinder } from "./jose.js";

/** A public key as PEM, a shared secret as text or bytes, a key of Node's or of Web Crypto, a JWK, or a set of those. */
export type Key =
  string | Uint8Array | KeyObject | webcrypto.CryptoKey | { kty?: string } | { keys: readonly object[] };

/** What jose throws when the keys are at hand and the token is at fault. */
const TOKEN_FAULTS: readonly unknown[] = [
  "ERR_JWKS_NO_MATCHING_KEY",
  "ERR_JWKS_MULTIPLE_MATCHING_KEYS",
  "ERR_JOSE_NOT_SUPPORTED",
];

/** Checks the options that say where keys come from, and gives what makes jose's key of them. */
export function keySource(key: Key | undefined, jwksUrl: string | URL | undefined): (jose: Jose) => unknown {
  if ((key === undefined) === (jwksUrl === undefined)) throw new TypeError("jwtVerifier needs either key or jwksUrl");
  if (key === undefined) {
    const url = URL.canParse(String(jwksUrl)) ? new URL(String(jwksUrl)) : undefined;
    if (!url || !/^https?:$/.test(url.protocol)) throw new TypeError("jwksUrl must be an http or https URL");
    return (jose) => remoteKeys(jose, url);
  }
  if (Array.isArray((key as { keys?: unknown } | null)?.keys)) return (jose) => jose.createLocalJWKSet(key as object);
  const known = verifyingKey(key);
  return () => known;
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

/** A key that can verify nothing would show only as a 401 for everyone. */
function verifyingKey(given: Key): KeyObject {
  let key: KeyObject;
  try {
    key = readKey(given);
  } catch (cause) {
    throw new TypeError("jwtVerifier cannot read its key", { cause });
  }
  const { symmetricKeySize: bytes = 32, asymmetricKeyDetails: { modulusLength = 2048 } = {} } = key;
  if (bytes === 0) throw new TypeError("jwtVerifier's key is empty");
  if (modulusLength < 2048) throw new TypeError("jwtVerifier needs an RSA key of 2048 bits or more");
  if (bytes < 32)
    process.emitWarning("jwtVerifier's secret has under 32 bytes, so one token may be enough to guess it");
  return key.type === "private" ? createPublicKey(key) : key;
}

function readKey(key: Key): KeyObject {
  if (types.isKeyObject(key)) return key;
  if (types.isCryptoKey(key)) return KeyObject.from(key);
  if (typeof key !== "string" && !types.isUint8Array(key)) {
    const jwk = key as JsonWebKey;
    return jwk.kty === "oct"
      ? createSecretKey(jwk.k as string, "base64url")
      : createPublicKey({ key: jwk, format: "jwk" });
  }
  // Taken for a secret, a public key in any spelling would let all who have it sign.
  const bytes = Buffer.from(key as Uint8Array);
  const text = bytes.toString();
  if (text.includes("-----BEGIN ")) return createPublicKey(text.replaceAll("\\n", "\n"));
  if (/^\s*\{.*"kty"/s.test(text)) return readKey(JSON.parse(text));
  for (const decoded of [bytes, Buffer.from(text, "base64")]) {
    if (decoded !== bytes && decoded.includes("-----BEGIN ")) return readKey(decoded);
    try {
      return createPublicKey({ key: decoded, format: "der", type: "spki" });
    } catch {}
  }
  return createSecretKey(bytes);
}
