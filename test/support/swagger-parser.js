import { createRequire } from "node:module";
import SwaggerParser from "@apidevtools/swagger-parser";

const { default: AjvCore } = createRequire(import.meta.resolve("@apidevtools/swagger-parser"))("ajv/dist/core");
const validators = new Map();

/**
 * Rejects if swagger-parser refuses a document, which it also dereferences in place. For each call it would compile
 * OpenAPI's schema anew, which takes longer than all else, so ajv keeps the first compilation here.
 */
export async function validateDocument(document) {
  const { validate } = AjvCore.prototype;
  AjvCore.prototype.validate = function (schema, value) {
    if (typeof schema === "string") return validate.call(this, schema, value);
    if (!validators.has(schema)) validators.set(schema, this.compile(schema));
    const validator = validators.get(schema);
    const isValid = validator(value);
    this.errors = validator.errors;
    return isValid;
  };
  try {
    await SwaggerParser.validate(document, { resolve: { external: false } });
  } finally {
    AjvCore.prototype.validate = validate;
  }
}
