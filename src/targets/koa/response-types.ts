import type { Response } from "../../hir/model.js";
import { isWebSocket, successOf } from "../../hir/operations.js";
import { isTagged, variantsOf, type WireOperation, type WireResponse } from "../../wire/operations.js";
import { docComment, union } from "../typescript/layout.js";
import { SharedParts } from "../typescript/shared-parts.js";
import type { Member, SourceFile } from "../typescript/source-file.js";
import { type Symbols, typeName } from "../typescript/symbols.js";
import { objectText, type TypePrinter } from "../typescript/type-text.js";
import { bodyText, mediaTypesText } from "./content-types.js";
import { groupsOf, type ParameterTypes } from "./parameter-types.js";
import type { Method } from "./plan.js";
import { responseStem } from "./shared-names.js";

/** The first digits of the codes that `default` stands for. */
const DEFAULT_CLASSES = ["2", "3", "4", "5"];

/** Whether one of these responses has a binary body. */
export function hasBytes(responses: readonly Response[]): boolean {
  return responses.some(({ content }) => content.some(({ codec }) => codec === "binary"));
}

/** The responses that an operation's type lists. A WebSocket has only the type of its messages. */
export function listedResponses(operation: WireOperation): readonly WireResponse[] {
  return isWebSocket(operation) ? [] : operation.responses;
}

/** Writes what handlers return. A shared response takes its status as a type argument, as each use gives its own. */
export class ResponseTypes {
  readonly #printer: TypePrinter;
  /** For each response, the members beside `status` of each form that it has. */
  readonly #forms = new Map<WireResponse, Member[][]>();
  readonly #shared: SharedParts<WireResponse>;
  /** The names of the type parameters. They must not hide a type of the contract. */
  readonly #status: string;
  readonly #bytes: string;

  constructor(methods: readonly Method[], headers: ParameterTypes, printer: TypePrinter, symbols: Symbols) {
    this.#printer = printer;
    this.#status = symbols.claim("Status", "StatusCode");
    this.#bytes = symbols.claim("Bytes", "BodyBytes");
    const all = methods.flatMap(({ name, operation }) => listedResponses(operation).map((it) => [name, it] as const));
    const uses = all.flatMap(([method, response]) => {
      const { component, description, status } = response;
      const forms = this.#formsOf(response, headers);
      this.#forms.set(response, forms);
      // A bare status says more than a name would.
      if (component === undefined && forms.flat().length === 0) return [];
      const text = this.#texts(response, component === undefined ? status : "").join() + description;
      return { subject: response, text, component, method, name: () => typeName(responseStem(response)) };
    });
    this.#shared = new SharedParts(uses, symbols);
  }

  /** Declares the shared ones. */
  printShared(file: SourceFile): void {
    for (const { name, subject } of this.#shared.parts) {
      const doc = docComment([subject.description || "A response that several operations have."]);
      const text = union(this.#texts(subject, this.#status));
      file.typeAlias(this.#applied(name, subject, this.#status), text, doc, { exported: false });
    }
  }

  /** Declares a method's result. With a binary body it is generic: a client gets a stream where a handler has a choice. */
  print(file: SourceFile, { name, operation, response }: Method): void {
    const { responses } = operation;
    const socket = isWebSocket(operation) && successOf(operation)?.content[0];
    const forms = listedResponses(operation).flatMap((one) => {
      const [shared, status] = [this.#shared.names.get(one), statusText(one, responses)];
      return shared === undefined ? this.#texts(one, status) : this.#applied(shared, one, status);
    });
    file.typeAlias(
      response + (hasBytes(responses) ? `<${this.#bytes} = runtime.BinarySource>` : ""),
      socket ? bodyText(socket, this.#printer, "") : union(forms),
      this.#doc(responses) || docComment([`The result of \`${name}\`.`]),
    );
  }

  #applied(name: string, response: WireResponse, status: string): string {
    return `${name}<${status}${hasBytes([response]) ? `, ${this.#bytes}` : ""}>`;
  }

  #texts(response: WireResponse, status: string): string[] {
    return (this.#forms.get(response) ?? []).map((form) => objectText([{ name: "status", type: status }, ...form]));
  }

  #formsOf({ headers, content }: WireResponse, parameters: ParameterTypes): Member[][] {
    const groups = groupsOf(headers).map(([name, group]) => ({
      name,
      optional: group.every(({ required }) => !required),
      type: parameters.text(group),
    }));
    const variants = variantsOf(content);
    const bodies = variants.map((variant): Member[] => [
      ...(content.length > 1 || isTagged(content)
        ? [{ name: "contentType", optional: variants.length === 1, type: mediaTypesText(variant) }]
        : []),
      {
        name: "body",
        optional: variant[0].codec === "json" && !variant[0].type,
        type: bodyText(variant[0], this.#printer, this.#bytes),
      },
    ]);
    return (bodies.length > 0 ? bodies : [[]]).map((body) => [...groups, ...body]);
  }

  /** A shared response is only named, so that its description is written once. */
  #doc(responses: readonly WireResponse[]): string {
    const lines = responses.flatMap((response) => {
      const shared = this.#shared.names.get(response);
      if (!response.description) return [];
      const text = response.description.trim().replace(/\s*[\r\n]\s*/g, " ");
      return `- ${response.status}: ${shared === undefined ? text : `\`${shared}\``}`;
    });
    return docComment([lines.length > 1 ? lines.join("\n") : lines[0]?.slice(2)]);
  }
}

/** A range or the default covers only the codes that nothing else declares, so that `status` narrows. */
function statusText({ status }: Response, all: readonly Response[]): string {
  if (/^\d+$/.test(status)) return status;
  const statuses = all.map((response) => response.status);
  const classes =
    status === "default" ? DEFAULT_CLASSES.filter((digit) => !statuses.includes(`${digit}XX`)) : [status.charAt(0)];
  if (classes.length === 0) return "never";
  const taken = statuses.filter((code) => /^\d+$/.test(code) && classes.includes(code.charAt(0))).join(" | ");
  if (taken === "") return `runtime.StatusIn<${classes.join(" | ")}>`;
  return classes.length === DEFAULT_CLASSES.length
    ? `runtime.StatusExcept<${taken}>`
    : `runtime.StatusInExcept<${classes.join(" | ")}, ${taken}>`;
}
