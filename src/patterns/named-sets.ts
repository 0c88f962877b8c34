/** POSIX's classes, which Java and Go keep to ASCII. */
const POSIX = new Map([
  ["alnum", "0-9A-Za-z"],
  ["alpha", "A-Za-z"],
  ["ascii", "\\x00-\\x7f"],
  ["blank", " \\t"],
  ["cntrl", "\\x00-\\x1f\\x7f"],
  ["digit", "0-9"],
  ["graph", "!-~"],
  ["lower", "a-z"],
  ["print", " -~"],
  ["punct", "!-/:-@\\[-`{-~"],
  ["space", " \\t-\\r"],
  ["upper", "A-Z"],
  ["word", "\\w"],
  ["xdigit", "0-9A-Fa-f"],
]);

/** Names of Java's and Perl's own. */
const ALIASES = new Map([
  ["all", "\\s\\S"],
  ["l&", "\\p{LC}"],
  ["ld", "\\p{L}\\p{Nd}"],
  ["javadigit", "\\p{Nd}"],
  ["javaletter", "\\p{L}"],
  ["javaletterordigit", "\\p{L}\\p{Nd}"],
  ["javalowercase", "\\p{Lowercase}"],
  ["javauppercase", "\\p{Uppercase}"],
  ["isdigit", "\\p{Nd}"],
  ["iswhitespace", "\\p{White_Space}"],
]);

/** JavaScript has no Unicode blocks. These are the ones for names and addresses. */
const BLOCKS = new Map([
  ["basiclatin", "\\x00-\\x7f"],
  ["latin1supplement", "\\x80-\\xff"],
  ["latinextendeda", "\\u0100-\\u017f"],
  ["latinextendedb", "\\u0180-\\u024f"],
  ["latinextendedadditional", "\\u1e00-\\u1eff"],
  ["combiningdiacriticalmarks", "\\u0300-\\u036f"],
  ["greek", "\\u0370-\\u03ff"],
  ["cyrillic", "\\u0400-\\u04ff"],
  ["hebrew", "\\u0590-\\u05ff"],
  ["arabic", "\\u0600-\\u06ff"],
  ["hiragana", "\\u3040-\\u309f"],
  ["katakana", "\\u30a0-\\u30ff"],
  ["cjkunifiedideographs", "\\u4e00-\\u9fff"],
]);

export function posixMembers(name: string): string | undefined {
  return POSIX.get(name);
}

function known(name: string): string | undefined {
  try {
    return /^[\w=]+$/.test(name) ? new RegExp(`\\p{${name}}`, "u").source : undefined;
  } catch {
    return undefined;
  }
}

/** The members of `\p{name}`. A name that JavaScript knows means what it does there. */
export function propertyMembers(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[ _-]/g, "");
  const bare = name.replace(/^(is|(sc|script|gc|general_category)=)/i, "");
  const titled = bare.charAt(0).toUpperCase() + bare.slice(1).toLowerCase();
  return (
    known(name) ??
    POSIX.get(key) ??
    ALIASES.get(key) ??
    [bare, titled].map((it) => known(it) ?? known(`Script=${it}`)).find(Boolean) ??
    BLOCKS.get(/^(?:in|is|blk=|block=)(.*)/.exec(key)?.[1] ?? "")
  );
}
