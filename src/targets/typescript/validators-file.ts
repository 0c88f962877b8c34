import { RuntimeSchemas } from "../../wire/schemas.js";
import { validatorParts } from "../../wire/validator-parts.js";
import type { TargetOptions } from "../target.js";
import type { NamedTypes } from "./declarations.js";
import { block, bracketed, literal, quote } from "./layout.js";
import { SourceFile } from "./source-file.js";
import { runtimeEntry, sibling } from "./specifiers.js";

/** Where the file stands: `typesFile` is the sibling that has the types, and `root` leads to the output folder. */
interface Placement {
  typesFile: string;
  root: string;
}

/**
 * Writes a validator for each named type. Each has only its own schema, and refers to the validators of other types, so
 * that a bundler keeps only those that a program reaches.
 */
export function printValidators(types: NamedTypes, options: TargetOptions, { typesFile, root }: Placement): SourceFile {
  const file = new SourceFile();
  const bigint = options.int64 === "bigint";
  const validatorType = bigint || options.dates === "date" ? "ConvertingValidator" : "Validator";
  const schemas = new RuntimeSchemas(types.table, (key) => types.nameOf(key));
  const entry = runtimeEntry("validators", options, root);
  file.lines(
    `export { ValidationError } from ${entry};`,
    `export type { ConvertingValidator, Issue, JsonOf, ParseResult, Validator } from ${entry};`,
  );
  for (const { name, type } of types.declarations()) {
    const schema = schemas.of(type);
    const { references, modules, decodes } = validatorParts(schema, bigint);
    const others = references.filter((other) => other !== name).map((other) => `${other}Schema`);
    const fields = [
      `name: ${quote(name)}`,
      `schema: ${literal(schema)}`,
      others.length > 0 && `references: () => ${bracketed("[", others, "]")}`,
      modules.length > 0 &&
        `modules: ${bracketed(
          "{",
          modules.map((it) => `${it}: runtime.${it}`),
          "}",
        )}`,
      decodes && "decoder: runtime.decoder",
      bigint && 'int64: "bigint"',
    ].filter((field) => field !== false);
    file.constant(
      `${name}Schema`,
      `/* @__PURE__ */ runtime.validator(${block(
        fields.map((it) => `${it},`),
        "\n",
      )})`,
      {
        doc: `/** Validates a JSON value as {@link types.${name}}. */\n`,
        type: `runtime.${validatorType}<types.${name}>`,
      },
    );
  }
  if (file.values.length > 0)
    file.imports(`import * as runtime from ${entry};`, `import type * as types from ${sibling(typesFile, options)};`);
  return file;
}
