/** One segment of a path template. There is one more literal than variables: before, between and after them. */
export interface Segment {
  literals: string[];
  variables: string[];
  catchAll: boolean;
}

/** A literal as it travels: what a URL cannot have is escaped, and escapes that it already has stay. */
function onTheWire(literal: string): string {
  return literal.replace(/[^\w!$&'()*+,./:;=@[\]|~%-]+/gu, (text) =>
    encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd")),
  );
}

export function parseTemplate(path: string): Segment[] {
  const segments: Segment[] = [];
  // A variable's name may have a slash in it.
  for (const [, text = ""] of path.matchAll(/\/((?:\{[^{}]+\}|[^/])*)/g)) {
    const pieces = text.split(/\{([^{}]+)\}/);
    const variables = pieces.filter((_, index) => index % 2 === 1);
    const catchAll = /^\{\*[^{}]+\}$/.test(text) && path.endsWith(text);
    const literals = pieces.filter((_, index) => index % 2 === 0).map(onTheWire);
    segments.push({ literals, variables: catchAll ? variables.map((name) => name.slice(1)) : variables, catchAll });
  }
  return segments;
}
