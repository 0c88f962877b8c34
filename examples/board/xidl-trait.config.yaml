# yaml-language-server: $schema=node_modules/xidl-trait/schemas/config.schema.json
specs:
  - input: board.yaml
    dates: date
    docs: true
    transport: fetch
