openapi: 3.1.0
info:
  title: Lending library
  version: 1.0.0
servers:
  - url: http://127.0.0.1:3000
    description: On this machine
tags:
  - name: library.Catalogue
    description: What anyone may look up.
    x-xidl-scope: library
  - name: library.Lending
    description: What a member does, with the token of their card.
    x-xidl-scope: library
paths:
  /loans:
    post:
      operationId: library.Lending.borrow
      tags:
        - library.Lending
      security:
        - http_bearer: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - isbn
              properties:
                isbn:
                  $ref: '#/components/schemas/library.Isbn'
                weeks:
                  type:
                    - integer
                    - 'null'
                  format: uint8
                  minimum: 0
                  maximum: 255
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/library.Loan'
        '404':
          $ref: '#/components/responses/library.UnknownBook'
        '409':
          $ref: '#/components/responses/library.Unavailable'
        default:
          $ref: '#/components/responses/xidl.Error'
      x-xidl-signature:
        - name: isbn
        - name: weeks
  /loans/{id}:
    delete:
      operationId: library.Lending.giveBack
      tags:
        - library.Lending
      security:
        - http_bearer: []
      parameters:
        - name: id
          in: path
          required: true
          schema:
            type: integer
            format: uint32
            minimum: 0
            maximum: 4294967295
      responses:
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/xidl.Error'
  /books:
    get:
      operationId: library.Catalogue.search
      tags:
        - library.Catalogue
      parameters:
        - name: q
          in: query
          schema:
            type: string
        - name: shelf
          in: query
          schema:
            type: array
            items:
              $ref: '#/components/schemas/library.Shelf'
        - name: limit
          in: query
          schema:
            type: integer
            format: uint8
            maximum: 100
            default: 20
            minimum: 0
      responses:
        '200':
          description: OK
          headers:
            X-Total-Count:
              required: true
              schema:
                type: integer
                format: uint32
                minimum: 0
                maximum: 4294967295
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/library.Book'
        default:
          $ref: '#/components/responses/xidl.Error'
      x-xidl-cors: true
      x-xidl-signature:
        - name: words
          in: query
          wire: q
        - name: shelf
          in: query
        - name: limit
          in: query
        - name: total
          in: header
          wire: X-Total-Count
          direction: out
    put:
      operationId: library.Lending.shelve
      tags:
        - library.Lending
      security:
        - api_key-header-x-staff-key: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/library.Book'
      responses:
        '204':
          description: No Content
        default:
          $ref: '#/components/responses/xidl.Error'
      x-xidl-signature:
        - name: book
          in: body
  /books/{isbn}:
    get:
      operationId: library.Catalogue.getBook
      tags:
        - library.Catalogue
      parameters:
        - name: isbn
          in: path
          required: true
          schema:
            $ref: '#/components/schemas/library.Isbn'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/library.Book'
        '404':
          $ref: '#/components/responses/library.UnknownBook'
        default:
          $ref: '#/components/responses/xidl.Error'
      x-xidl-cors: true
  /attribute/open:
    get:
      operationId: library.Catalogue.get_attribute_open
      tags:
        - library.Catalogue
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: boolean
        default:
          $ref: '#/components/responses/xidl.Error'
      x-xidl-cors: true
components:
  schemas:
    library.Shelf:
      type: string
      enum:
        - fiction
        - science
        - history
      x-xidl-scope: library
    library.Isbn:
      type: string
      maxLength: 13
      x-xidl-scope: library
    library.Book:
      description: A title that the library holds.
      type: object
      required:
        - isbn
        - title
        - authors
        - shelf
      properties:
        isbn:
          $ref: '#/components/schemas/library.Isbn'
        title:
          type: string
          maxLength: 200
        authors:
          type: array
          maxItems: 10
          items:
            type: string
        shelf:
          $ref: '#/components/schemas/library.Shelf'
        year:
          type:
            - integer
            - 'null'
          format: uint16
          minimum: 1450
          maximum: 65535
      x-xidl-scope: library
    library.Loan:
      type: object
      required:
        - loanId
        - isbn
        - dueOn
      properties:
        loanId:
          type: integer
          format: uint32
          minimum: 0
          maximum: 4294967295
        isbn:
          $ref: '#/components/schemas/library.Isbn'
        dueOn:
          type: string
          format: date
      x-xidl-names:
        loanId: loan_id
        dueOn: due_on
      x-xidl-scope: library
  responses:
    library.UnknownBook:
      description: The library has no such book.
      content:
        application/json:
          schema:
            type: object
            required:
              - isbn
            properties:
              isbn:
                $ref: '#/components/schemas/library.Isbn'
    library.Unavailable:
      description: Every copy is out.
      headers:
        Retry-After:
          required: true
          schema:
            type: integer
            format: uint32
            minimum: 0
            maximum: 4294967295
    xidl.Error:
      description: The request was refused, or the handler failed.
      content:
        application/json:
          schema:
            type: object
            required:
              - code
              - msg
            properties:
              code:
                description: The HTTP status.
                type: integer
              msg:
                type: string
              details:
                description: For a request that fails validation, a list of `{ in, pointer, message }`.
  securitySchemes:
    api_key-header-x-staff-key:
      type: apiKey
      in: header
      name: X-Staff-Key
    http_bearer:
      type: http
      scheme: bearer
x-xidl-constants:
  library.MAX_LOANS:
    schema:
      type: integer
      format: uint8
      minimum: 0
      maximum: 255
    value: 5
