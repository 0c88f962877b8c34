import { statSync } from "node:fs";
import type { Hir, Operation } from "../hir/model.js";
import { qualify } from "../hir/names.js";
import { allOperations } from "../hir/walk.js";
import { Cursor } from "../readers/idl/syntax/cursor.js";
import { parseFile } from "../readers/idl/syntax/parser.js";
import { Preprocessor } from "../readers/idl/syntax/preprocess.js";
import { Token } from "../readers/idl/syntax/token.js";
import type { Definition } from "../readers/idl/syntax/tree.js";
import { type Located, Reporter } from "../source/diagnostics.js";
import { parseDocument } from "../source/document.js";
import type { Node } from "../source/node.js";
import type { Place, SourceFile } from "../source/source-file.js";
import { isUrl, Sources } from "../source/sources.js";

type Finder = (operation: Operation) => Located | undefined;

/**
 * Where operations are declared, by id. The HIR has no positions, so the contract is parsed again; a URL or a pipe
 * might not give the same text twice, and gets no places.
 */
export function locateOperations(
  { hir, input }: { hir: Hir; input: string },
  ids: ReadonlySet<string>,
): Map<string, Place> {
  if (ids.size === 0 || isUrl(input) || !statSync(input, { throwIfNoEntry: false })?.isFile()) return new Map();
  const [sources, reporter] = [new Sources(input), new Reporter()];
  const file = sources.read(sources.root, reporter);
  if (!file) return new Map();
  const root = parseDocument(file, sources.root, reporter)?.root;
  const find = root?.get("info").exists ? inOpenApi(root) : inIdl(file, sources, reporter);
  const asked = allOperations(hir).flatMap((operation) => {
    const place = ids.has(operation.id) && find(operation)?.locate();
    return place ? { id: operation.id, place } : [];
  });
  return new Map(asked.map(({ id, place }) => [id, place()]));
}

/** An operation behind a reference is shown at its path. */
function inOpenApi(root: Node): Finder {
  return ({ method, routes: [{ path, suffix = "" }], trigger }) => {
    if (trigger?.operation !== undefined) return undefined;
    const item = trigger ? root.get("webhooks").get(trigger.name) : root.get("paths").get(path + suffix);
    return [item.get(method.toLowerCase()), item].find((node) => node.exists)?.name;
  };
}

function inIdl(file: SourceFile, sources: Sources, reporter: Reporter): Finder {
  const preprocessor = new Preprocessor(sources, reporter);
  preprocessor.read(file, sources.root);
  const names = new Map<string, Token>();
  const collect = (definitions: readonly Definition[], scope?: string): void => {
    for (const definition of definitions) {
      const name = qualify(scope, definition.name.text);
      if ("body" in definition) collect(definition.body, name);
      else if (definition.kind === "operation" || definition.kind === "attribute") names.set(name, definition.name);
    }
  };
  collect(parseFile(new Cursor(preprocessor.tokens, new Token("end", "", file, 0, 0), reporter)));
  return ({ id, name, accessor }) => names.get(accessor ? id.slice(0, -name.length) + accessor.attribute : id);
}
