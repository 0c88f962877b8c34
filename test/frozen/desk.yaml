openapi: 3.2.0
info: { title: Desk, version: "1" }
paths:
  /notes/{id}:
    put:
      operationId: keep
      tags: [notes]
      security: [{ key: [] }]
      parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
      requestBody: { required: true, content: { application/json: { schema: { $ref: "#/components/schemas/Note" } } } }
      responses:
        200: { description: Kept, content: { application/json: { schema: { $ref: "#/components/schemas/Note" } } } }
  /shelves/{at}?view=full:
    get:
      operationId: browse
      tags: [fields]
      parameters:
        - { name: at, in: path, required: true, style: matrix, schema: { type: array, items: { type: integer } } }
        - { name: words, in: query, style: spaceDelimited, schema: { type: array, items: { type: string } } }
        - { name: seen, in: cookie, style: cookie, schema: { type: string } }
      responses: { 200: { $ref: "#/components/responses/Said" } }
  /search:
    query:
      operationId: search
      tags: [fields]
      parameters:
        - name: filter
          in: querystring
          required: true
          content: { application/x-www-form-urlencoded: { schema: { $ref: "#/components/schemas/Note" } } }
      responses: { 200: { $ref: "#/components/responses/Said" } }
  /letters:
    post:
      operationId: send
      tags: [bodies]
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded: { schema: { $ref: "#/components/schemas/Note" } }
          multipart/form-data: { schema: { $ref: "#/components/schemas/Note" } }
          application/msgpack: { schema: { $ref: "#/components/schemas/Note" } }
      responses: { 200: { $ref: "#/components/responses/Said" } }
  /copies:
    post:
      operationId: copy
      tags: [bodies]
      requestBody:
        required: true
        content: { application/octet-stream: { schema: { type: string, format: binary, minLength: 2, maxLength: 4 } } }
      responses: { 200: { description: The same bytes, content: { application/octet-stream: {} } } }
components:
  securitySchemes:
    key: { type: apiKey, in: header, name: X-Key }
  responses:
    Said: { description: What arrived, content: { text/plain: { schema: { type: string } } } }
  schemas:
    Note:
      type: object
      required: [text]
      properties:
        id: { type: integer, readOnly: true }
        text: { type: string }
