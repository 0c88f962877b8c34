openapi: 3.1.0
info:
  title: Board
  version: "1"
  description: A notice board. Anyone may read it, and members pin notes to it. Join, then paste the token under **Authorize**.
servers: [{ url: /api }]
paths:
  /members:
    post:
      operationId: join
      tags: [members]
      summary: Become a member
      requestBody: { $ref: "#/components/requestBodies/Login" }
      responses:
        201: { $ref: "#/components/responses/Session" }
        409: { description: The name is taken }
  /sessions:
    post:
      operationId: logIn
      tags: [members]
      summary: Log in
      requestBody: { $ref: "#/components/requestBodies/Login" }
      responses:
        201: { $ref: "#/components/responses/Session" }
        401: { description: The name or the password is wrong }
  /notes:
    get:
      operationId: listNotes
      tags: [notes]
      summary: List the newest notes
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 50 } }
      responses:
        200:
          description: The newest first
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Note" } }
    post:
      operationId: pinNote
      tags: [notes]
      summary: Pin a note, with a picture or without
      security: [{ member: [] }]
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [text]
              properties:
                text: { $ref: "#/components/schemas/Text" }
                picture: { type: string, format: binary, description: "PNG, JPEG or WebP, up to 2 MiB" }
      responses:
        201:
          description: The note
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Note" }
        415: { description: The picture is of another type }
  /notes/{id}:
    delete:
      operationId: removeNote
      tags: [notes]
      summary: Take down a note of your own
      security: [{ member: [] }]
      parameters: [{ $ref: "#/components/parameters/Id" }]
      responses:
        204: { description: It is gone }
        404: { description: You have no such note }
  /notes/{id}/picture:
    get:
      operationId: getPicture
      tags: [notes]
      summary: Get a note's picture
      parameters: [{ $ref: "#/components/parameters/Id" }]
      responses:
        200:
          description: The picture
          content:
            image/*:
              schema: { type: string, format: binary }
        404: { description: There is none }
  /changes:
    get:
      operationId: follow
      tags: [notes]
      summary: Follow the board as it changes
      responses:
        200:
          description: One event for each change
          content:
            text/event-stream:
              schema: { $ref: "#/components/schemas/Change" }
components:
  securitySchemes:
    member: { type: http, scheme: bearer, bearerFormat: JWT }
  parameters:
    Id: { name: id, in: path, required: true, schema: { type: integer, format: int32 } }
  requestBodies:
    Login:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [name, password]
            properties:
              name: { type: string, pattern: "^[a-z0-9-]{2,30}$", examples: [reader-1] }
              password: { type: string, minLength: 10, maxLength: 200, examples: [a long password] }
  responses:
    Session:
      description: A token that is good for a day
      content:
        application/json:
          schema:
            type: object
            required: [token]
            properties:
              token: { type: string }
  schemas:
    Text:
      type: string
      minLength: 1
      maxLength: 500
      pattern: "^[^\\u0000]*$" # PostgreSQL's text cannot hold a NUL
      examples: [Cake in the kitchen]
    Note:
      type: object
      required: [id, author, text, hasPicture, pinnedAt]
      properties:
        id: { type: integer }
        author: { type: string }
        text: { $ref: "#/components/schemas/Text" }
        hasPicture: { type: boolean }
        pinnedAt: { type: string, format: date-time }
    Change:
      type: object
      required: [id]
      properties:
        id: { type: integer }
        note: { $ref: "#/components/schemas/Note", description: Absent once the note is taken down. }
