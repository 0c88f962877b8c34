// Writes schemas/hir.schema.json from the types in src/hir/model.ts.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGenerator } from "ts-json-schema-generator";

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

export const SCHEMA_PATH = path("schemas/hir.schema.json");

export function hirSchemaText() {
  const settings = { path: path("src/hir/model.ts"), topRef: false, skipTypeCheck: true };
  const { $schema, definitions, ...root } = createGenerator(settings).createSchema("Hir");
  return `${JSON.stringify({ $schema, title: "xidl-trait HIR", ...root, definitions }, null, 2)}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SCHEMA_PATH, hirSchemaText());
