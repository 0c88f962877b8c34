openapi: 3.1.0
info:
  title: Pet store
  version: 1.0.0
  description: A small shop that lists pets and takes orders for them.
servers:
  - url: http://127.0.0.1:3000
tags:
  - name: pets
    description: The animals in the shop.
  - name: orders
    description: Buying one.
paths:
  /pets:
    get:
      operationId: listPets
      tags: [pets]
      summary: List the pets.
      parameters:
        - name: status
          in: query
          description: Keep pets with one of these statuses.
          schema: { type: array, items: { $ref: "#/components/schemas/Status" } }
        - name: limit
          in: query
          schema: { type: integer, minimum: 1, maximum: 100, default: 20 }
      responses:
        "200":
          description: The first pets that match.
          headers:
            X-Total-Count:
              description: How many match in all.
              required: true
              schema: { type: integer }
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Pet" } }
    post:
      operationId: addPet
      tags: [pets]
      summary: Put a pet up for sale.
      security: [{ api_key: [] }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Pet" }
      responses:
        "201":
          description: The pet, with its id.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Pet" }
  /pets/{petId}:
    parameters:
      - $ref: "#/components/parameters/petId"
    get:
      operationId: getPetById
      tags: [pets]
      summary: Find one pet.
      responses:
        "200":
          description: The pet.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Pet" }
              example: { id: 7, name: Rex, status: available, tags: [dog] }
        "404": { $ref: "#/components/responses/NoSuchPet" }
    delete:
      operationId: deletePet
      tags: [pets]
      summary: Take a pet off the list.
      security: [{ api_key: [] }]
      responses:
        "204": { description: It is gone. }
        "404": { $ref: "#/components/responses/NoSuchPet" }
  /orders:
    post:
      operationId: placeOrder
      tags: [orders]
      summary: Buy a pet.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Order" }
      responses:
        "201":
          description: The order, with its id.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
        "404": { $ref: "#/components/responses/NoSuchPet" }
        "409":
          description: The pet is sold.
          content:
            application/json:
              schema:
                type: object
                required: [reason]
                properties:
                  reason: { type: string }
components:
  securitySchemes:
    api_key: { type: apiKey, in: header, name: X-Api-Key }
  parameters:
    petId:
      name: petId
      in: path
      required: true
      schema: { type: integer, minimum: 1 }
  responses:
    NoSuchPet:
      description: No pet has that id.
  schemas:
    Status:
      type: string
      enum: [available, sold]
    Pet:
      description: An animal in the shop.
      type: object
      required: [id, name, status]
      properties:
        id: { type: integer, readOnly: true }
        name: { type: string, minLength: 1, maxLength: 60 }
        status: { $ref: "#/components/schemas/Status" }
        tags: { type: array, items: { type: string } }
    Order:
      type: object
      required: [id, petId, email]
      properties:
        id: { type: integer, readOnly: true }
        petId: { type: integer }
        email:
          description: Where the receipt goes. It is never sent back.
          type: string
          format: email
          writeOnly: true
