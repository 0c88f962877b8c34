#!/usr/bin/env node
import module from "node:module";

// From Node 22 on, this saves parsing the TypeScript printer again on every run.
module.enableCompileCache?.();
import("../dist/cli/main.js").then(({ main }) => main(process.argv));
