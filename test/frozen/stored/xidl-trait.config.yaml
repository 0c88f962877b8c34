outDir: out
strict: false
inferIds: true
allowRemoteRefs: false
allowOutsideRefs: false
specs:
  - library/library.idl
  - input: frozen/openapi.json
    name: Frozen
    style: expanded
    int64: bigint
    importExtension: none
    includeTag: []
    includeOperation: [putPet]
    targets:
      - { server: true, client: false }
      - { lang: openapi, format: yaml }
      - { lang: markdown, pluginOpt: { split: "true" }, pluginTimeout: 5, pluginTransport: tcp }
