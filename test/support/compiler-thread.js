// What `tsc -p` does in TypeScript 5.8, for one folder after another. Each library file is parsed once.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { parentPort, workerData } from "node:worker_threads";

const ts = createRequire(import.meta.url)("typescript-5.8");
const registry = ts.createDocumentRegistry();
const libraries = new Map();

function createHost(path, options) {
  const host = ts.createCompilerHost(options);
  const settings = registry.getKeyForCompilationSettings(options);
  return {
    ...host,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getCurrentDirectory: () => path,
    getSourceFile(name, format, ...rest) {
      if (!workerData.libraries.some((it) => resolve(name).startsWith(it)))
        return host.getSourceFile(name, format, ...rest);
      const key = `${settings} ${format.impliedNodeFormat} ${name}`;
      if (!libraries.has(key)) libraries.set(key, host.getSourceFile(name, format, ...rest));
      return libraries.get(key);
    },
  };
}

function compile(path) {
  const config = ts.readJsonConfigFile(join(path, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames, errors } = ts.parseJsonSourceFileConfigFileContent(
    config,
    ts.sys,
    path,
    {},
    config.fileName,
  );
  const host = createHost(path, options);
  const program = ts.createProgram(fileNames, options, host, undefined, errors);
  const diagnostics = [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics];
  const listed = options.listFiles ? program.getSourceFiles().map(({ fileName }) => `${fileName}\n`) : [];
  return ts.formatDiagnostics(ts.sortAndDeduplicateDiagnostics(diagnostics), host) + listed.join("");
}

parentPort.on("message", (path) => parentPort.postMessage(compile(path)));
