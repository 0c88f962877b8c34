import { Cursor, Untranslatable } from "./cursor.js";
import { Translation } from "./translation.js";

/** A pattern as the runtime compiles it, or the words that complete "this pattern …" for one that cannot run. */
type Runnable = { source: string; fault?: undefined } | { source?: undefined; fault: string };

/** Flags compile only in newer versions of Node, and an intersection compiles to something else. */
const SUSPECT = /\(\?[ims-]+:|&&/;
/** With its slashes taken as text, a literal that is anchored matches nothing. */
const LITERAL = /^\/(\^[\s\S]*|\\A[\s\S]*|[\s\S]*[^\\]\$)\/([gimsux]*)$/;
/** zod-to-openapi takes the first slash off a literal, and leaves the last one where flags follow it. */
const FLAGS_LEFT = /^([\s\S]*[^\\]\$)\/([gimsu]+)$/;

function compiles(pattern: string, flags: string): boolean {
  try {
    return new RegExp(pattern, flags).source !== "";
  } catch {
    return false;
  }
}

/** What is ECMAScript stays as it is. The syntax of another language is translated, and never read as mere letters. */
export function toEcmaScript(pattern: string): Runnable {
  const [, body, flags = ""] = LITERAL.exec(pattern) ?? FLAGS_LEFT.exec(pattern) ?? [];
  if (body !== undefined) return toEcmaScript(flags.replace(/[gu]/g, "").replace(/./g, "(?$&)") + body);
  if (compiles(pattern, "u") && !SUSPECT.test(pattern)) return { source: pattern };
  const cursor = new Cursor(pattern);
  const translated = translate(cursor);
  return !cursor.isForeign && (compiles(pattern, "") || compiles(pattern, "u")) ? { source: pattern } : translated;
}

function translate(cursor: Cursor): Runnable {
  const malformed = { fault: "is malformed" };
  try {
    const source = new Translation(cursor).whole();
    return compiles(source, "u") ? { source } : malformed;
  } catch (error) {
    if (error instanceof Untranslatable) return { fault: error.message };
    // It nests past the stack, or names a character past the end of Unicode.
    if (error instanceof RangeError) return malformed;
    throw error;
  }
}
