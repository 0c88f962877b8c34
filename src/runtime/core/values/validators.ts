import type { ErrorObject, FuncKeywordDefinition, ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import type { Schema } from "../descriptors.js";
import { type Translation, toAjvSchema } from "./ajv-schema.js";
import { keywords } from "./keywords.js";
import type { Memo } from "./memo.js";
import { compilePattern } from "./schema-object.js";

type Keyword = ((value: unknown) => boolean) & { errors?: Partial<ErrorObject>[] };

/** Compiles schemas one by one, each when a value first reaches it. Run them inside the memo's `during`. */
export class Validators {
  readonly #translation: Translation;
  readonly #memo: Memo;
  readonly #allErrors: boolean;
  readonly #engines = new Map<boolean, Ajv2020>();
  readonly #compiled = new Map<Schema, ValidateFunction>();

  constructor(translation: Translation, memo: Memo, allErrors: boolean) {
    this.#translation = translation;
    this.#memo = memo;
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

  #fits(schema: Schema, value: unknown): boolean {
    return this.#memo.faults(this.for(schema), value) === null;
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
        formats: this.#translation.formats.checks,
        keywords: [
          ...keywords(this.#translation.schemas, this.#memo, (schema, value) => this.#fits(schema, value)),
          this.#callKeyword(),
        ],
        code: { optimize: false, regExp: Object.assign((pattern: string) => compilePattern(pattern), { code: "" }) },
      });
    this.#engines.set(ownProperties, engine);
    return engine;
  }

  #callKeyword(): FuncKeywordDefinition {
    return {
      keyword: "call",
      compile: (schemaOf: () => Schema) => {
        let target: ValidateFunction | undefined;
        const call: Keyword = (value: unknown, place?: { instancePath: string }): boolean => {
          target ??= this.for(schemaOf());
          const errors = this.#memo.faults(target, value);
          if (errors === null) return true;
          const base = place?.instancePath ?? "";
          // Written out, because a spread takes several times as long, at each level of a deep value.
          call.errors = errors.map(({ keyword, instancePath, params, message = "is invalid" }) => ({
            keyword,
            instancePath: base + instancePath,
            params,
            message,
          }));
          return false;
        };
        return call;
      },
    };
  }
}
