import { transformSync } from "esbuild";

/** Generated files compiled to JavaScript, by name, as `folder` takes them. */
export function asJavaScript(files) {
  return Object.fromEntries(
    files.map(({ filename, filecontent }) => [
      filename.replace(/\.ts$/, ".js"),
      transformSync(filecontent, { loader: "ts" }).code,
    ]),
  );
}
