import { isUtf8 } from "node:buffer";
import type { TLSSocket } from "node:tls";
import type { Contract, OperationDescriptor, SchemeDescriptor } from "../../core/descriptors.js";
import { decodeForm, decodePercent } from "../../core/fields/pairs.js";
import { HttpError, isRemote, refusal } from "../../core/http-error.js";
import { isThenable, put } from "../../core/records.js";
import { type Identity, MissingScopes, userOf } from "../admission.js";
import { log } from "../errors.js";
import type { Settings, Verifier } from "../options.js";
import type { Exchange } from "./exchange.js";

/** Something was sent for a scheme, but it cannot be a credential. */
const MALFORMED = Symbol("malformed");

interface Check {
  name: string;
  scheme: SchemeDescriptor;
  scopes: readonly string[];
  verify: Verifier<unknown>;
}

/** The verifiers whose mistake an app has been told of. */
const explained = new WeakMap<object, Set<unknown>>();

function readCredential(scheme: SchemeDescriptor, exchange: Exchange): unknown {
  switch (scheme.type) {
    case "apiKey":
      return readKey(scheme, exchange);
    case "http": {
      if (exchange.isRepeated("authorization")) return MALFORMED;
      const header = exchange.header("authorization") ?? "";
      const space = header.indexOf(" ");
      if ((space < 0 ? header : header.slice(0, space)).toLowerCase() !== scheme.scheme.toLowerCase()) return undefined;
      const credential = space < 0 ? "" : header.slice(space + 1).trim();
      return scheme.scheme === "Basic" ? readBasic(credential) : credential || MALFORMED;
    }
    case "mutualTLS": {
      const socket = exchange.koa.req.socket as Partial<TLSSocket>;
      const certificate = socket.getPeerCertificate?.();
      if (!certificate?.raw) return undefined;
      // Anyone can put any subject into a certificate that no trusted authority has signed.
      return socket.authorized ? certificate : MALFORMED;
    }
  }
}

function readKey({ in: location, name }: SchemeDescriptor & { type: "apiKey" }, exchange: Exchange): unknown {
  if (location === "header") {
    const header = name.toLowerCase();
    const key = exchange.header(header);
    // HTTP/2 sends each cookie on a line of its own.
    return key === "" || (header !== "cookie" && exchange.isRepeated(header)) ? MALFORMED : key;
  }
  const [raw, repeat] = (location === "query" ? exchange.query : exchange.cookies).get(name) ?? [];
  if (raw === undefined) return undefined;
  try {
    return (repeat === undefined && (location === "query" ? decodeForm : decodePercent)(raw)) || MALFORMED;
  } catch {
    return MALFORMED;
  }
}

function readBasic(encoded: string): unknown {
  const bytes = Buffer.from(encoded, "base64");
  const colon = bytes.indexOf(":");
  if (!/^[A-Za-z\d+/]+={0,2}$/.test(encoded) || colon < 0 || !isUtf8(bytes)) return MALFORMED;
  return { username: bytes.toString("utf8", 0, colon), password: bytes.toString("utf8", colon + 1) };
}

function quotable(text: string): string {
  return text.replace(/["\\]/g, "\\$&").replace(/[^\x20-\x7e]/g, "?");
}

/** An operation's security requirements. */
export class Guard {
  readonly #alternatives: Check[][];
  readonly #admitsAnonymous: boolean;
  readonly #realm: string;
  readonly #verifiers: Settings["security"];

  constructor(operation: OperationDescriptor, name: string, contract: Contract, { security }: Settings) {
    const all = (operation.security ?? []).map((requirement) =>
      Object.entries(requirement).map(([scheme, scopes]) => ({
        name: scheme,
        scheme: contract.securitySchemes?.[scheme] as SchemeDescriptor,
        scopes: Object.freeze([...scopes]),
        verify: (security[scheme] as Verifier<unknown>).bind(security),
      })),
    );
    this.#verifiers = security;
    this.#alternatives = all.filter((checks) => checks.length > 0);
    this.#admitsAnonymous = this.#alternatives.length < all.length;
    this.#realm = quotable(operation.realm ?? name);
  }

  /** The caller by the first alternative that passes. Otherwise throws the error of one that was tried. */
  async admit(exchange: Exchange): Promise<Identity> {
    let denial: { error: HttpError; by: Check } | undefined;
    const tried: Check[] = [];
    for (const checks of this.#alternatives) {
      const credentials = checks.map(({ scheme }) => readCredential(scheme, exchange));
      if (credentials.every((credential) => credential === undefined)) continue;
      tried.push(...checks.filter((_, index) => credentials[index] !== undefined));
      if (credentials.includes(undefined) || credentials.includes(MALFORMED)) continue;
      const identity: Identity = { auth: {}, user: undefined };
      let passed = 0;
      try {
        for (const { name, scopes, verify } of checks) {
          const answer: unknown = verify(credentials[passed], { scopes, koa: exchange.koa });
          const verdict = isThenable(answer) ? await answer : answer;
          const user = userOf(verdict);
          if (verdict !== true && user === undefined) {
            if (verdict) this.#explainDenial(name, verdict, exchange);
            break;
          }
          identity.user ??= user;
          put(identity.auth, name, credentials[passed++]);
        }
      } catch (error) {
        if (!(error instanceof HttpError) || isRemote(error)) throw error;
        denial ??= { error, by: checks[passed] as Check };
      }
      if (passed === checks.length) return identity;
    }
    if (tried.length === 0 && this.#admitsAnonymous) return { auth: {} };
    const error =
      denial?.error ?? refusal(401, tried.length > 0 ? "the credentials are not valid" : "credentials are required");
    if (error.status === 401) this.#challenge(exchange, tried);
    else if (error instanceof MissingScopes && denial?.by.scheme.type === "http") {
      const scope = quotable(denial.by.scopes.join(" "));
      exchange.koa.set("WWW-Authenticate", `${denial.by.scheme.scheme} error="insufficient_scope", scope="${scope}"`);
    }
    throw error;
  }

  /** The caller sees a plain 401, so without this the author of a verifier that returns the user has no clue. */
  #explainDenial(scheme: string, verdict: unknown, { koa }: Exchange): void {
    const told = explained.get(koa.app) ?? new Set();
    if (told.has(this.#verifiers[scheme])) return;
    explained.set(koa.app, told.add(this.#verifiers[scheme]));
    const kind = typeof verdict === "object" ? "an object" : `a ${typeof verdict}`;
    log(
      new TypeError(`the verifier of ${scheme} returned ${kind}, which denies; return admit(user) or true to admit`),
      koa,
    );
  }

  #challenge({ koa }: Exchange, tried: readonly Check[]): void {
    const checks = this.#alternatives.flat();
    const challenges = checks.flatMap((check) => {
      if (check.scheme.type !== "http") return [];
      const { scheme } = check.scheme;
      if (scheme === "Bearer") return [tried.includes(check) ? 'Bearer error="invalid_token"' : "Bearer"];
      return [`${scheme} realm="${this.#realm}"`];
    });
    // A 401 must have a challenge, and API keys have no registered one.
    if (challenges.length === 0 && checks.some(({ scheme }) => scheme.type === "apiKey"))
      challenges.push(`ApiKey realm="${this.#realm}"`);
    if (challenges.length > 0) koa.set("WWW-Authenticate", [...new Set(challenges)]);
  }
}
