# What `module/` was generated from, with `--style expanded --int64 bigint`. Never generate it again: it stands for
# the output that users have committed, which every later `runtime/v1` must still compile and run.
openapi: 3.2.0
info: { title: Frozen, version: "1" }
servers: [{ url: /v1 }]
paths:
  /pets/{id}:
    put:
      operationId: putPet
      tags: [pets]
      security: [{ key: [] }, { tls: [] }]
      parameters:
        - { name: id, in: path, required: true, style: label, schema: { type: integer, format: int64 } }
        - { name: limit, in: query, schema: { type: integer, default: 5 } }
        - {
            name: link,
            in: query,
            allowReserved: true,
            explode: false,
            schema: { type: array, items: { type: string } },
          }
        - { name: filter, in: cookie, content: { application/json: { schema: { type: object } } } }
      requestBody: &pet
        required: true
        content:
          application/json: { schema: { $ref: "#/components/schemas/Pet" } }
          application/xml: { schema: { $ref: "#/components/schemas/Pet" } }
          application/msgpack: { schema: { $ref: "#/components/schemas/Pet" } }
      responses:
        200:
          description: The pet
          headers: { X-Limit: { schema: { type: integer } } }
          content: { application/json: { schema: { $ref: "#/components/schemas/Pet" } } }
        4XX: { description: Why not, content: { text/plain: { schema: { type: string } } } }
  /notes/{rest}:
    post: &note
      operationId: note
      security: [{ basic: [] }]
      parameters:
        - { name: rest, in: path, required: true, schema: { type: string } }
        - { name: tags, in: header, x-xidl-repeated: true, schema: { type: array, items: { type: string } } }
      requestBody:
        content: { application/json: { schema: { type: object, properties: { text: { type: string } } } } }
      responses:
        204:
          description: Noted
          headers:
            Set-Cookie: { x-xidl-cookies: [{ name: sid, in: cookie, required: true, schema: { type: string } }] }
      x-xidl-catch-all: true
      x-xidl-cors: true
      x-xidl-realm: notes
      x-xidl-signature:
        [
          { name: rest, in: path },
          { name: text },
          { name: tags, in: header },
          { name: sid, in: cookie, direction: out },
        ]
  /memos/{rest}:
    post: { <<: *note, operationId: note_2, x-xidl-route-of: note }
  /by/{name}:
    get:
      operationId: byName
      parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
      responses: &text
        200: { description: Text, content: { text/plain: { schema: { type: string } } } }
  /by/{id}:
    get:
      operationId: byId
      parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
      responses: *text
  /upload:
    post:
      operationId: upload
      parameters:
        - { name: to, in: query, required: true, schema: { type: string } }
        - { name: copies, in: query, schema: { type: integer, default: 1 } }
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema: { type: object, required: [file], properties: { file: { type: string, format: binary } } }
          application/x-www-form-urlencoded:
            schema: { type: object, required: [ids], properties: { ids: { type: array, items: { type: integer } } } }
            encoding: { ids: { style: pipeDelimited, explode: false } }
      responses:
        200: { description: Bytes, content: { application/octet-stream: {} } }
  /relay:
    post:
      operationId: relay
      requestBody:
        required: true
        content:
          application/x-ndjson: { itemSchema: { type: integer } }
          application/json-seq: { itemSchema: { type: integer } }
      responses:
        200:
          description: Events
          content:
            text/event-stream:
              itemSchema:
                type: object
                required: [data]
                properties: { data: { contentMediaType: application/json, contentSchema: { type: integer } } }
  /talk:
    get:
      operationId: talk
      responses: { 101: { description: A WebSocket } }
      x-xidl-websocket: { receives: { type: string }, sends: { type: integer } }
webhooks:
  born:
    post: { operationId: born, requestBody: *pet, responses: { 204: { description: Seen } } }
components:
  securitySchemes:
    key: { type: apiKey, in: header, name: X-Key }
    basic: { type: http, scheme: basic }
    tls: { type: mutualTLS }
  schemas:
    Pet:
      oneOf: [{ $ref: "#/components/schemas/Cat" }, { $ref: "#/components/schemas/Other" }]
      discriminator: { propertyName: kind, defaultMapping: Other }
    Cat:
      type: object
      properties:
        kind: { type: string, xml: { attribute: true } }
        id: { type: integer, format: int64, readOnly: true }
        chip: { type: string, writeOnly: true }
    Other: { type: object, properties: { kind: { type: string } } }
