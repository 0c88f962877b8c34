/** One segment of a path template. There is one more literal than variables: before, between and after them. */
export interface Segment {
  literals: string[];
  variables: string[];
  catchAll: boolean;
}

/** A literal as it travels: what a URL cannot have is escaped, and escapes that it already has stay. */
function onTheWire(literal: string): string {
  return literal.replace(/[^\w!$&'()*+,./:;=@[\]|~%-]+|%(?![\dA-Fa-f]{2})/gu, (text) =>
    encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd")),
  );
}

/** Whether a value has the form of a variable that spans segments, where `*` is one of them and a last `**` several. */
export function fitsSegments(value: string, form: string): boolean {
  const [segments, wanted] = [value.split("/"), form.split("/")];
  const isLongEnough = wanted.at(-1) === "**" ? segments.length >= wanted.length : segments.length === wanted.length;
  return (
    isLongEnough && wanted.every((text, index) => (text[0] === "*" ? segments[index] !== "" : segments[index] === text))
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
