specs:
  - input: desk.yaml
    targets:
      - { outDir: module/node, server: true }
      - { outDir: module/page, client: true, transport: fetch }
      - { outDir: module/page-expanded, client: true, transport: fetch, style: expanded }
      - { outDir: module/types, types: true }
  - input: bank.idl
    lang: jsonrpc
    dialect: default
    targets:
      - { outDir: module/rpc }
      - { outDir: module/rpc-expanded, style: expanded, int64: bigint, dates: date }
  - input: ticker.idl
    outDir: module/copied
    runtime: copy
