openapi: 3.0.3
info:
  title: Shared
  version: 0.0.0
tags:
  - name: Posts
paths:
  /posts:
    get:
      operationId: list
      tags:
        - Posts
      parameters:
        - $ref: '#/components/parameters/page-size'
      responses:
        '200':
          $ref: '#/components/responses/Page'
    post:
      operationId: add
      tags:
        - Posts
      requestBody:
        $ref: '#/components/requestBodies/Draft'
      responses:
        '201':
          $ref: '#/components/responses/Page'
        '409':
          description: Conflict
          content:
            application/json:
              schema:
                anyOf:
                  - title: Taken
                    type: object
                    required:
                      - by
                    properties:
                      by:
                        type: string
                  - type: object
          x-xidl-exceptions:
            - $ref: '#/components/responses/Taken'
            - $ref: '#/components/responses/Locked'
      x-xidl-signature:
        - name: draft
          in: body
        - name: X_Total
          in: header
          wire: X-Total
          direction: out
components:
  parameters:
    page-size:
      name: size
      in: query
      schema:
        type: integer
        format: uint32
    Trace:
      name: X-Trace
      in: header
      required: true
      schema:
        type: string
  headers:
    Total:
      required: true
      schema:
        type: integer
        format: uint32
  requestBodies:
    Draft:
      required: true
      content:
        application/json:
          schema:
            type: object
            required:
              - title
            properties:
              title:
                type: string
    Note:
      required: true
      content:
        text/plain:
          schema:
            type: string
  responses:
    Page:
      description: OK
      headers:
        X-Total:
          $ref: '#/components/headers/Total'
      content:
        application/json:
          schema:
            type: object
            required:
              - titles
            properties:
              titles:
                type: array
                items:
                  type: string
    Taken:
      description: Conflict
      content:
        application/json:
          schema:
            type: object
            required:
              - by
            properties:
              by:
                type: string
    Locked:
      description: Conflict
    Gone:
      description: Gone
      x-xidl-status: '410'
    Receipt:
      description: Accepted
      content:
        application/json:
          schema:
            type: string
      x-xidl-status: '202'
