import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { fromPointerToken } from "../hir/json.js";
import type { Hir } from "../hir/model.js";
import { messagesOf, typesOfMessages } from "../hir/shared.js";
import { allOperations, referencesOf } from "../hir/walk.js";
import type { DataDocument } from "../source/document.js";
import type { Reading } from "../source/reading.js";

const HELP = "write it again with --lang hir";

/** Reads what `--lang hir` wrote. */
export function readHir({ root }: DataDocument, { reporter, places }: Reading): Hir | undefined {
  const version = root.get("version");
  if (version.value !== 1) {
    return void reporter.error(
      "unknown-version",
      `HIR version ${JSON.stringify(version.value)} is not supported`,
      version,
      { help: "upgrade xidl-trait" },
    );
  }
  const schema = JSON.parse(readFileSync(new URL("../../schemas/hir.schema.json", import.meta.url), "utf8"));
  const validate = new Ajv({ strict: false }).compile<Hir>(schema);
  const hir: unknown = root.value;
  if (!validate(hir)) {
    const { instancePath = "", message } = validate.errors?.[0] ?? {};
    const at = instancePath
      .split("/")
      .slice(1)
      .reduce((node, key) => node.get(fromPointerToken(key)), root);
    return void reporter.error("bad-hir", `\`${at.key || "the HIR"}\` ${message}`, at, { help: HELP });
  }
  const operations = allOperations(hir);
  const checkDeclared = (section: "types" | "securitySchemes", used: string[]): void => {
    const declared = new Set(hir[section].map(({ name }) => name));
    for (const name of used.filter((candidate) => !declared.has(candidate))) {
      reporter.error("bad-hir", `\`${name}\` is used, but is not among the \`${section}\``, root.get(section), {
        help: HELP,
      });
    }
  };
  checkDeclared(
    "types",
    [
      ...[...hir.types, ...hir.constants].map(({ type }) => type),
      ...typesOfMessages(messagesOf(operations, hir.unused)),
    ].flatMap(referencesOf),
  );
  checkDeclared(
    "securitySchemes",
    operations.flatMap(({ security }) => security.flat().map(({ scheme }) => scheme)),
  );
  return places.finish(hir, root);
}
