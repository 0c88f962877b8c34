specs:
  - input: staffed.idl
    outDir: module
    server: true
    docs: true
    runtime: package
