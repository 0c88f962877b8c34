import type { ContentDescriptor } from "../descriptors.js";

const PARAMETER = /;([^;=]*)=\s*(?:"([^"\\]*(?:\\.[^"\\]*)*)("?)|([^;]*))/gs;

export function essence(mediaType: string): string {
  const end = mediaType.indexOf(";");
  return (end < 0 ? mediaType : mediaType.slice(0, end)).trim().toLowerCase();
}

export function isJsonType(mediaType: string): boolean {
  return /[/+]json$/.test(essence(mediaType));
}

/**
 * The parameters of a header such as Content-Type or Content-Disposition; of two with one name, the first. Node's own
 * parser takes quadratic time, and a library's would be a sixteenth of a page's whole client.
 */
export function parametersOf(header: string): Readonly<Record<string, string | undefined>> {
  const parameters: Record<string, string | undefined> = Object.create(null);
  for (let match = PARAMETER.exec(header); match; match = PARAMETER.exec(header)) {
    const [, name = "", quoted, closed, bare] = match;
    parameters[name.trim().toLowerCase()] ??= closed ? quoted?.replace(/\\(.)/gs, "$1") : bare?.trimEnd();
  }
  return parameters;
}

/** How closely a declared media type, which may have wildcards, matches an actual one; 0 for not at all. */
export function specificity(declared: string, actual: string): number {
  const [pattern, name] = [essence(declared), essence(actual)];
  if (pattern === name) {
    if (!declared.includes(";")) return 1001;
    const given = parametersOf(actual);
    const wanted = Object.entries(parametersOf(declared)).filter(([key]) => key !== "charset");
    return wanted.every(([key, value]) => given[key] === value) ? 1001 + wanted.length : 1000;
  }
  if (pattern === "*/*") return 1;
  const [before = "", after] = pattern.split("*");
  return after !== undefined && name.startsWith(before) && name.endsWith(after) ? pattern.length : 0;
}

/** The declared content that is the most specific match for a Content-Type. */
export function matchContent<T extends Pick<ContentDescriptor, "mediaType">>(
  contents: readonly T[],
  actual: string,
): T | undefined {
  let best: T | undefined;
  let bestScore = 0;
  for (const content of contents) {
    if (content.mediaType === actual) return content;
    const score = specificity(content.mediaType, actual);
    if (score > bestScore) [best, bestScore] = [content, score];
  }
  return best;
}

/** The Content-Type to send for a declared media type, or for the one that the sender chose under a wildcard. */
export function contentTypeFor({ mediaType, codec }: ContentDescriptor, chosen = mediaType): string {
  const fallback = codec === "json" ? "application/json" : codec === "text" ? "text/plain" : "application/octet-stream";
  const type = essence(chosen).includes("*") ? fallback : chosen;
  if (codec === "binary" || codec === "msgpack" || codec === "multipart") return type;
  const bare = type.replace(/;\s*charset=[^;]*/i, "");
  return codec === "text" || codec === "xml" || bare !== type ? `${bare}; charset=utf-8` : bare;
}
