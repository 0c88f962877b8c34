openapi: 3.1.0
info: { title: Valued, version: "1" }
paths:
  /pets:
    post:
      operationId: addPet
      parameters: [{ $ref: "#/components/parameters/Trace" }]
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Pet" } } }
      responses:
        "200": { $ref: "#/components/responses/OnePet" }
    get:
      operationId: lastPet
      parameters: [{ $ref: "#/components/parameters/Trace" }]
      responses:
        "200": { $ref: "#/components/responses/OnePet" }
components:
  parameters:
    Trace: { name: X-Trace, in: header, schema: { type: string } }
  responses:
    OnePet:
      description: A pet
      headers:
        X-Page: { schema: { type: object, properties: { size: { type: integer } } } }
      content: { application/json: { schema: { $ref: "#/components/schemas/Pet" } } }
  schemas:
    Priority: { type: integer, enum: [0, 1], x-enum-varnames: [Low, High] }
    Pet:
      type: object
      required: [id, priority]
      properties:
        id: { type: integer, format: int64, readOnly: true }
        priority: { $ref: "#/components/schemas/Priority" }
        born: { type: string, format: date-time }
        home: { oneOf: [{ type: string, minLength: 2 }, { type: integer }] }
      if: { required: [born] }
      then: { required: [home] }
      unevaluatedProperties: false
