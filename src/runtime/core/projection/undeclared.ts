import { isRecord } from "../records.js";

type Fate = "keep" | "drop";

/** The option that routers and clients share. */
export interface Projecting {
  /**
   * What becomes of properties that a schema does not declare, where it lists `properties` and does not admit others in
   * so many words. The default is `"keep"`. What a schema forbids or marks `writeOnly` is not sent under either.
   */
  undeclaredProperties?: Fate | { request?: Fate | undefined; response?: Fate | undefined } | undefined;
}

export function dropsIn(message: "request" | "response", { undeclaredProperties: option }: Projecting): boolean {
  return (typeof option === "object" ? option[message] : option) === "drop";
}

/** A value that is misspelt would keep everything, so it is refused. */
export function checkProjecting({ undeclaredProperties: option }: Projecting): void {
  const isFate = (value: unknown): boolean => value === undefined || value === "keep" || value === "drop";
  const isPair =
    isRecord(option) && Object.entries(option).every(([key, fate]) => /^(request|response)$/.test(key) && isFate(fate));
  if (!isFate(option) && !isPair)
    throw new TypeError('undeclaredProperties must be "keep", "drop", or { request, response } with those');
}
