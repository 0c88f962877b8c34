/** Whatever a contract says, the page reaches its own origin alone and runs its own scripts alone. */
export const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "media-src 'self' blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'self'",
].join("; ");

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The page for a request of `path`. Its links are relative, so they hold behind a proxy that adds a path. */
export function pageOf(title: string, path: string): string {
  const folder = escapeHtml(`./${path.slice(path.lastIndexOf("/") + 1)}/`.replace(/\/\/$/, "/"));
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${escapeHtml(title)}</title>
    <link rel="icon" href="${folder}favicon-32x32.png">
    <link rel="stylesheet" href="${folder}swagger-ui.css">
  </head>
  <body>
    <div id="swagger-ui" data-path="${escapeHtml(path)}" data-contract="${folder}openapi.json"></div>
    <script src="${folder}swagger-ui-bundle.js"></script>
    <script src="${folder}start.js"></script>
  </body>
</html>
`;
}

/** Starts Swagger UI. It is text, so that no compiler of the server's code has a say in it. */
export const SCRIPT = String.raw`const root = document.getElementById("swagger-ui");

// Markdown is laid out, but a tag or an image stays as it was typed: a stand-in gets its first character past the parser.
const STAND_INS = { "<": "\ue000", "!": "\ue001" };
// Swagger UI's own labels stay, and so does what is escaped already.
const MARKS = /^<i>[A-Za-z ]+<\/i> : |\\[^]|<(?!https?:\/\/[^\s<>]*>)|!(?=\[)/g;
const hide = (text) => text.replace(MARKS, (mark) => STAND_INS[mark] ?? mark);
const show = (element) => {
  for (const texts = element && document.createTreeWalker(element, NodeFilter.SHOW_TEXT); texts?.nextNode(); )
    for (const [mark, standIn] of Object.entries(STAND_INS))
      texts.currentNode.data = texts.currentNode.data.replaceAll(standIn, mark);
};
const asText = (Markdown, { React }) => (props) =>
  typeof props.source === "string" && props.source !== ""
    ? React.createElement(
        "div",
        { ref: (element) => show(element), style: { display: "contents" } },
        React.createElement(Markdown, { ...props, source: hide(props.source) }),
      )
    : null;

async function start() {
  const { path, contract } = root.dataset;
  const response = await fetch(contract);
  if (!response.ok) throw new Error("the contract cannot be loaded: " + response.status);
  const spec = await response.json();
  const added = location.pathname.endsWith(path) ? location.pathname.slice(0, -path.length) : "";
  for (const server of spec.servers) server.url = location.origin + added + server.url.replace(/\/$/, "");
  // Logging in would call another host, so the page asks for the token that it would have given.
  const schemes = spec.components?.securitySchemes ?? {};
  for (const [name, { type, description }] of Object.entries(schemes))
    if (type === "oauth2" || type === "openIdConnect") schemes[name] = { type: "http", scheme: "bearer", description };
  SwaggerUIBundle({
    domNode: root,
    spec,
    validatorUrl: null,
    deepLinking: true,
    plugins: [() => ({ wrapComponents: { Markdown: asText } })],
  });
}

start().catch((error) => {
  root.textContent = String(error);
});
`;
