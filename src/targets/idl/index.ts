import type { Hir, TypeDeclaration } from "../../hir/model.js";
import { kebabCase, qualify } from "../../hir/names.js";
import { SETTINGS } from "../../vocabulary/idl-annotations.js";
import { HEADER_MARK, type Target } from "../target.js";
import { defineAnnotation, defineConstant } from "./constants.js";
import { describeContract } from "./contract.js";
import { defineType } from "./declarations.js";
import { Interfaces } from "./interfaces.js";
import type { Home } from "./names.js";
import { declareUnusedValues } from "./parameters.js";
import { Responses } from "./responses.js";
import { Security } from "./security.js";
import { block, identifier, joined } from "./text.js";
import { type Definition, Writer } from "./writer.js";

const HEADER = `${HEADER_MARK}. Delete this line to make the file your own: it is then never overwritten.`;
/** A `@contract` module of more characters goes to the end of the file, where it is not in the way. */
const LONGEST_OPENING = 2500;

export const idlTarget: Target = (hir, { name }) => [
  { filename: `${kebabCase(name)}.idl`, filecontent: writeIdl(hir) },
];

function writeIdl(hir: Hir): string {
  const writer = new Writer(hir);
  const security = new Security(writer);
  const responses = new Responses(writer);
  const interfaces = new Interfaces(security, responses, writer);
  const declared = [
    ...(hir.annotationTypes ?? []).flatMap((type) => writer.define("", () => defineAnnotation(type, writer))),
    ...hir.constants.flatMap((constant) => writer.define(constant.scope ?? "", () => defineConstant(constant, writer))),
    ...hir.types.flatMap((declaration) => defineDeclared(declaration, writer)),
  ];
  const isNested = ({ scope }: Definition): boolean => writer.names.interfaces.has(scope);
  const groups = interfaces.write(declared.filter(isNested));
  responses.declareUnused();
  declareUnusedValues(writer);
  const definitions = [...declared.filter((definition) => !isNested(definition)), ...writer.shared, ...groups];

  const { pragmas, marks } = describeContract(security, writer);
  const settings = [
    writer.absent && SETTINGS.absent,
    interfaces.plainIds && SETTINGS.plainIds,
    !hir.spellOut && SETTINGS.asDeclared,
  ].filter(Boolean);
  if (marks.length > 0 || definitions.length === 0) {
    const text = block(
      [...marks, writer.mark("contract")],
      `module ${writer.names.make("Contract", "Whole contract")}`,
      "",
    );
    definitions[text.length > LONGEST_OPENING ? "push" : "unshift"]({ scope: "", text });
  }
  const head = [...pragmas, ...(settings.length > 0 ? [`#pragma xidl-trait ${settings.join(", ")}`] : [])];
  return `${[HEADER, head.join("\n"), inModules(definitions, 0).trimStart()].filter((part) => part !== "").join("\n\n")}\n`;
}

function defineDeclared(declaration: TypeDeclaration, writer: Writer): Definition[] {
  const { scope, name } = writer.names.types.get(declaration.name) as Home;
  const marks = writer.valued("schema", qualify(scope, name) === declaration.name ? undefined : declaration.name);
  return writer.define(scope, () => defineType(declaration, name, marks, writer));
}

/** Puts neighbours of one scope into one module. `depth` counts the modules that are open already. */
function inModules(definitions: readonly Definition[], depth: number): string {
  const runs: { module?: string; members: Definition[] }[] = [];
  for (const definition of definitions) {
    const module = definition.scope.split(".")[depth] || undefined;
    const last = runs.at(-1);
    if (module !== undefined && last?.module === module) last.members.push(definition);
    else runs.push({ module, members: [definition] });
  }
  return joined(
    runs.map(({ module, members }) =>
      module === undefined
        ? (members[0]?.text ?? "")
        : block([], `module ${identifier(module)}`, inModules(members, depth + 1)),
    ),
  );
}
