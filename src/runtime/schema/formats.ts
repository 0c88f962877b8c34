import { fullFormats } from "ajv-formats/dist/formats.js";

/** A name in the DNS has at most 253 characters, and a port may follow it. */
const LONGEST_HOST = 260;
const MOST_NAMED_GROUPS = 1000;

/** Converting a host to ASCII takes time that grows with the square of its length. */
function isUrl(text: string): boolean {
  const authority =
    /^[\0- ]*(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i.exec(text.replace(/[\t\n\r]/g, ""))?.[1] ?? "";
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  return host.length <= LONGEST_HOST && URL.canParse(text);
}

/** So does reading the names of a pattern's groups. */
function isRegex(text: string): boolean {
  const namedGroups = text.match(/\(\?<(?![=!])/g)?.length ?? 0;
  return namedGroups <= MOST_NAMED_GROUPS && (fullFormats.regex as (text: string) => boolean)(text);
}

// The library's `url` pattern backtracks without end, and its `byte` pattern passes any text that has an empty line.
export const FORMATS = {
  ...fullFormats,
  url: isUrl,
  regex: isRegex,
  byte: (text: string): boolean => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text),
};
