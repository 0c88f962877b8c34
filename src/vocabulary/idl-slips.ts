import { distance } from "fastest-levenshtein";
import {
  ADDED_ANNOTATIONS,
  PASSED_ANNOTATIONS,
  SCHEME_ANNOTATIONS,
  STREAM_KINDS,
  VERBS,
  XIDL_ANNOTATIONS,
} from "./idl-annotations.js";

/** Goes before one of the added annotations in a file that declares an annotation of the same name. */
export const OWN_PREFIX = "xidl::";

/** The annotation of ours that a name stands for, if any. `declared` has the contract's own annotations. */
export function ownName(written: string, declared: ReadonlySet<string>): string | undefined {
  const name = written.startsWith(OWN_PREFIX) ? written.slice(OWN_PREFIX.length) : written;
  const isHidden = name === written && declared.has(name) && name !== "security";
  return XIDL_ANNOTATIONS.has(name) || (ADDED_ANNOTATIONS.has(name) && !isHidden) ? name : undefined;
}

/** Whether ignoring an annotation could leave an operation open, or serve it where it was not meant to be. */
export function isGuarding(name: string): boolean {
  return [...SCHEME_ANNOTATIONS, "no_security", ...VERBS, ...STREAM_KINDS].includes(name);
}

const SECURITY_HINTS: [RegExp, string][] = [
  [/^(http)?basic(auth)?$/, "http_basic"],
  [/^(http)?bearer(auth|token)?$/, "http_bearer"],
  [/^oauth/, "oauth2"],
];

/** What other frameworks call a guard. Here it would guard nothing. */
const SOUNDS_SECURE = /^(requires?)?(auth(enticated?|ori[sz]ed?|required)?|secured?|jwt|protected|loginrequired)$/;

/** At most `most` edits apart; two swapped letters count as one. */
export function isSlip(written: string, ours: string, most = 1): boolean {
  const edits = distance(written, ours);
  const isSwap = edits === 2 && [...written].sort().join("") === [...ours].sort().join("");
  return edits <= most || isSwap;
}

/** The annotation that an unknown name is probably meant to be. Near XIDL's own, that is an error. */
export function slipOf(name: string): { meant: string; severity: "error" | "warning" } | undefined {
  if (PASSED_ANNOTATIONS.has(name) || name.length > 100) return undefined;
  const plain = (text: string): string => text.replace(/^.*::/, "").toLowerCase().replaceAll("_", "");
  const written = plain(name);
  const nearIn = (names: string[]): string | undefined =>
    names.find((ours) => plain(ours) === written) ??
    names.find((ours) => isSlip(written, plain(ours), plain(ours).length > 7 ? 2 : 1));
  const meant =
    nearIn([...XIDL_ANNOTATIONS.keys(), "security"]) ?? SECURITY_HINTS.find(([pattern]) => pattern.test(written))?.[1];
  if (meant) return { meant, severity: "error" };
  const added = SOUNDS_SECURE.test(written) ? "http_bearer" : nearIn([...ADDED_ANNOTATIONS.keys()]);
  return added ? { meant: added, severity: "warning" } : undefined;
}
