import { groupBy } from "../../hir/json.js";
import { GROUPS } from "../../runtime/core/fields/groups.js";
import type { WireParameter } from "../../wire/operations.js";
import { docComment, intersection, propertyKey } from "../typescript/layout.js";
import { SharedParts } from "../typescript/shared-parts.js";
import type { Member, SourceFile } from "../typescript/source-file.js";
import { type Symbols, typeName } from "../typescript/symbols.js";
import { objectText, type TypePrinter, typeDoc } from "../typescript/type-text.js";
import { parameterStem } from "./shared-names.js";

const GROUP_ORDER = ["path", "query", "headers", "cookies"];

/** Parameters by the property of a request or a response that has them: `path`, `query`, `headers` or `cookies`. */
export function groupsOf(parameters: readonly WireParameter[]): [string, WireParameter[]][] {
  return [...groupBy(parameters, (parameter) => GROUPS[parameter.in])].sort(
    ([a], [b]) => GROUP_ORDER.indexOf(a) - GROUP_ORDER.indexOf(b),
  );
}

/**
 * Writes the types of parameters and headers. A shared one is an object type with that one property, which keeps its doc
 * comment on the property. It is an alias and not an interface, so that its group still matches a `Record`.
 */
export class ParameterTypes {
  readonly #members = new Map<WireParameter, Member>();
  readonly #shared: SharedParts<WireParameter>;

  /** `all` has each parameter and header, after the name of its method. */
  constructor(all: readonly (readonly [string, WireParameter])[], printer: TypePrinter, symbols: Symbols) {
    const uses = all.map(([method, parameter]) => {
      const { name, type, deprecated, description, required, component } = parameter;
      const member: Member = {
        doc: typeDoc(deprecated ? { ...type, deprecated } : type, description),
        name: propertyKey(name),
        optional: !required && parameter.default === undefined,
        type: printer.text(type),
      };
      this.#members.set(parameter, member);
      return {
        subject: parameter,
        text: objectText([member]),
        component,
        method,
        name: () => typeName(parameterStem(parameter)),
      };
    });
    this.#shared = new SharedParts(uses, symbols);
  }

  /** Declares the shared ones. */
  print(file: SourceFile): void {
    const doc = docComment(["A parameter or header that is used in several places."]);
    for (const { name, subject } of this.#shared.parts)
      file.typeAlias(name, objectText([this.#members.get(subject) as Member]), doc, { exported: false });
  }

  /** The type of the object that has these parameters. */
  text(parameters: readonly WireParameter[]): string {
    const { names } = this.#shared;
    const own = parameters.flatMap((parameter) => (names.has(parameter) ? [] : (this.#members.get(parameter) ?? [])));
    const shared = parameters.flatMap((parameter) => names.get(parameter) ?? []);
    return intersection(own.length > 0 ? [...shared, objectText(own)] : shared);
  }
}
