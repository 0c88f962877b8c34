import { gzipSync } from "node:zlib";
import { build } from "esbuild";

/**
 * Bundles an entry for a page. `first` is the code that loads with the page, `size` its bytes minified and gzipped, and
 * `later` and `laterSize` the same for what is imported on demand.
 */
export async function bundleForPage(contents, resolveDir) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir, loader: "ts" },
    ...{ bundle: true, minify: true, splitting: true, format: "esm", platform: "browser" },
    ...{ absWorkingDir: resolveDir, outdir: ".", write: false, metafile: true, logLevel: "silent" },
  });
  const loaded = new Set(["stdin.js"]);
  for (const name of loaded) {
    for (const { path, kind } of metafile.outputs[name].imports) if (kind === "import-statement") loaded.add(path);
  }
  const isFirst = ({ path }) => [...loaded].some((name) => path.endsWith(name));
  const [first, later] = [outputFiles.filter(isFirst), outputFiles.filter((file) => !isFirst(file))];
  const text = (files) => files.map((file) => file.text).join("\n");
  const size = (files) => files.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
  return { files: outputFiles, first: text(first), size: size(first), later: text(later), laterSize: size(later) };
}
