specs:
  - input: shared.idl
    targets:
      - { update: openapi-3.0.yaml }
      - { lang: openapi, openapiVersion: 3.0, outFile: written.yaml, outDir: out }
