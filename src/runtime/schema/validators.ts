import type { ErrorObject, FuncKeywordDefinition, ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import type { Schema } from "../descriptors.js";
import { own } from "../records.js";
import { type Call, type Translation, toAjvSchema } from "./ajv-schema.js";
import { findUnevaluated } from "./evaluated-items.js";
import { KEYWORDS, keyword } from "./keywords.js";
import { compilePattern, type SchemaObject } from "./schema-object.js";

const ERRORS_PER_CALL = 20;

// The library's `url` pattern backtracks without end, and its `byte` pattern passes any text that has an empty line.
const FORMATS = {
  ...fullFormats,
  url: (text: string): boolean => URL.canParse(text),
  byte: (text: string): boolean => text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text),
};

/** Compiles schemas one by one, each when a value first reaches it. */
export class Validators {
  readonly #translation: Translation;
  readonly #allErrors: boolean;
  readonly #engines = new Map<boolean, Ajv2020>();
  readonly #compiled = new Map<Schema, ValidateFunction>();
  /** Verdicts by validator and value. Without them, unions in recursive schemas cost time exponential in the depth. */
  readonly #verdicts = new Map<ValidateFunction, Map<unknown, ErrorObject[] | null>>();

  constructor(translation: Translation, allErrors: boolean) {
    this.#translation = translation;
    this.#allErrors = allErrors;
  }

  for(schema: Schema): ValidateFunction {
    let validate = this.#compiled.get(schema);
    if (!validate) {
      const translation = { ...this.#translation };
      const translated = toAjvSchema(schema, translation);
      validate = this.#engine(translation.namesInherited === true).compile(translated);
      this.#compiled.set(schema, validate);
    }
    return validate;
  }

  /** Call when the values that were checked may change. */
  forget(): void {
    if (this.#verdicts.size > 0) this.#verdicts.clear();
  }

  #engine(ownProperties: boolean): Ajv2020 {
    const engine =
      this.#engines.get(ownProperties) ??
      new Ajv2020({
        meta: false,
        validateSchema: false,
        addUsedSchema: false,
        strict: false,
        strictNumbers: true,
        logger: false,
        allErrors: this.#allErrors,
        ownProperties,
        formats: FORMATS,
        keywords: [...KEYWORDS, this.#callKeyword(), this.#restKeyword()],
        code: { optimize: false, regExp: Object.assign((pattern: string) => compilePattern(pattern), { code: "" }) },
      });
    this.#engines.set(ownProperties, engine);
    return engine;
  }

  #callKeyword(): FuncKeywordDefinition {
    return {
      keyword: "call",
      compile: ({ name, inUnion }: Call) => {
        let target: ValidateFunction | undefined;
        const call = (value: unknown, place?: { instancePath: string }): boolean => {
          target ??= this.for(own(this.#translation.schemas, name) ?? true);
          const errors = inUnion && typeof value === "object" ? this.#recall(target, value) : faults(target, value);
          if (errors === null) return true;
          const base = place?.instancePath ?? "";
          Object.assign(call, {
            errors: errors.map((error) => ({ ...error, instancePath: base + error.instancePath })),
          });
          return false;
        };
        return call;
      },
    };
  }

  #restKeyword(): FuncKeywordDefinition {
    const fits = (schema: Schema, value: unknown): boolean => this.#recall(this.for(schema), value) === null;
    return keyword("restOfItems", "array", (schema: SchemaObject) => (items: unknown[]) => {
      const index = findUnevaluated(schema, items, this.#translation.schemas, fits);
      return index < 0 ? undefined : `has item ${index}, which is not allowed`;
    });
  }

  #recall(validate: ValidateFunction, value: unknown): ErrorObject[] | null {
    const verdicts = this.#verdicts.get(validate) ?? new Map<unknown, ErrorObject[] | null>();
    this.#verdicts.set(validate, verdicts);
    let errors = verdicts.get(value);
    if (errors === undefined) {
      errors = faults(validate, value);
      verdicts.set(value, errors);
    }
    return errors;
  }
}

function faults(validate: ValidateFunction, value: unknown): ErrorObject[] | null {
  return validate(value) ? null : (validate.errors ?? []).slice(-ERRORS_PER_CALL);
}
