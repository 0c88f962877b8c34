# yaml-language-server: $schema=schemas/config.schema.json
specs:
  - specs/petstore.yaml
  - specs/weather.idl
