# yaml-language-server: $schema=schemas/config.schema.json
specs:
  - input: specs/petstore.yaml
    targets:
      - lang: koa
        validators: true
      - lang: koa
        client: true
        transport: fetch
        outDir: generated/web
      - lang: idl
  - input: specs/library.idl
    targets:
      - lang: koa
        docs: true
      - lang: openapi
        format: yaml
        outDir: generated/library
  - specs/weather.idl
  - input: specs/greeter.idl
    style: expanded
  - input: specs/calculator.idl
    lang: jsonrpc
  - input: specs/ipc.idl
    lang: jsonrpc
    outDir: src/plugin/generated
