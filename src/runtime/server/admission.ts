import { HttpError } from "../core/http-error.js";
import { isObject } from "../core/records.js";

// A symbol, so that no parsed JSON or database row can pass for an admission; a global one, for other copies of this code.
const USER: unique symbol = Symbol.for("xidl-trait.user");

/** What `admit` gives. It is an object, but typed as a kind of `true`, so that it fits wherever a verifier's `boolean` does. */
export type Admission<User = unknown> = true & Admitted<User>;

interface Admitted<User> {
  readonly [USER]: User;
}

/** What a verifier answers. Once there is a type for `User`, it has to say who is admitted. */
export type AdmitOrFalse<User = unknown> = unknown extends User ? boolean : Admission<User> | false;

/**
 * A verifier returns this in place of `true`, and the handler's context then has `user`. Nobody is no user: `null`,
 * `undefined` and `false` deny, so the result of a look-up can be passed as it is.
 */
export function admit<User>(user: User): Admission<Exclude<NonNullable<User>, false>> | false {
  if (user === undefined || user === null || user === false) return false;
  if (typeof (user as { then?: unknown }).then === "function") {
    Promise.resolve(user).catch(() => {});
    throw new TypeError("admit was given a promise; await it first");
  }
  return { [USER]: user } as Admission<Exclude<NonNullable<User>, false>>;
}

/** The user of an admission; `undefined` for any other verdict. */
export function userOf(verdict: unknown): unknown {
  return isObject(verdict) ? (verdict as Partial<Admitted<unknown>>)[USER] : undefined;
}

/** A token that is sound, but not good for this operation. */
export class MissingScopes extends HttpError {
  constructor(missing: readonly string[]) {
    super(403, `the token lacks the scope${missing.length > 1 ? "s" : ""} ${missing.join(", ")}`);
  }
}

/** Who is calling. */
export interface Identity {
  auth: Record<string, unknown>;
  /** What a verifier gave to `admit`. */
  user?: unknown;
}
