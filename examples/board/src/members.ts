import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { SignJWT } from "jose";
import { jwtVerifier } from "xidl-trait/runtime/jwt";
import type { BoardSecurity, MembersApi } from "../generated/board/index.js";
import type { Database } from "./database.js";

export interface Member {
  name: string;
}

const hashOf = promisify<string, Uint8Array, number, Buffer>(scrypt);

export function createMembers(database: Database, secret: Uint8Array): MembersApi {
  const sessionOf = async (name: string): Promise<{ token: string }> => ({
    token: await new SignJWT({ iss: "board", aud: "board", sub: name })
      .setProtectedHeader({ alg: "HS256" })
      .setExpirationTime("1 day")
      .sign(secret),
  });
  return {
    async join({ body: { name, password } }) {
      const salt = randomBytes(16);
      const [added] = await database.query(
        "insert into members values ($1, $2, $3) on conflict do nothing returning name",
        [name, salt, await hashOf(password, salt, 32)],
      );
      return added ? { status: 201, body: await sessionOf(name) } : { status: 409 };
    },

    async logIn({ body: { name, password } }) {
      const [member] = await database.query<{ salt: Uint8Array; hash: Uint8Array }>(
        "select salt, hash from members where name = $1",
        [name],
      );
      const isRight = member && timingSafeEqual(member.hash, await hashOf(password, member.salt, 32));
      return isRight ? { status: 201, body: await sessionOf(name) } : { status: 401 };
    },
  };
}

export function createSecurity(secret: Uint8Array): BoardSecurity<object, Member> {
  return {
    member: jwtVerifier({
      issuer: "board",
      audience: "board",
      key: secret,
      user: ({ sub }) => (sub ? { name: sub } : undefined),
    }),
  };
}
