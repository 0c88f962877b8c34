import type { BasicCredential } from "../credentials.js";
import { toLatin1 } from "./bytes.js";

/** What follows `Basic` in an Authorization header. */
export function basic({ username, password }: BasicCredential): string {
  if (username.includes(":")) throw new TypeError("a Basic username cannot have a colon in it");
  return btoa(toLatin1(new TextEncoder().encode(`${username}:${password}`)));
}
