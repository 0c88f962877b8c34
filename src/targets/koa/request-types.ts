import type { Content } from "../../hir/model.js";
import { defaultsToEmpty } from "../../wire/describe.js";
import { isTagged, variantsOf, type WireOperation } from "../../wire/operations.js";
import { docComment, enclose, quote, union } from "../typescript/layout.js";
import { SharedParts } from "../typescript/shared-parts.js";
import type { Member, SourceFile } from "../typescript/source-file.js";
import { type Symbols, typeName } from "../typescript/symbols.js";
import { objectText, type TypePrinter } from "../typescript/type-text.js";
import { bodyText, mediaTypesText } from "./content-types.js";
import { groupsOf, type ParameterTypes } from "./parameter-types.js";
import type { Method } from "./plan.js";
import { bodyStem } from "./shared-names.js";

/** `body` and `contentType`: as members where the body has one form, else as a union on `contentType`. */
type BodyShape = Member[] | string;

const textOf = (shape: BodyShape): string => (typeof shape === "string" ? shape : objectText(shape));

/** Whether a caller may leave the whole request out. */
export function needsNothing({ parameters, body }: WireOperation): boolean {
  return !body?.required && parameters.every(({ required }) => !required);
}

/** Writes what handlers get and what callers give. */
export class RequestTypes {
  readonly #printer: TypePrinter;
  readonly #parameters: ParameterTypes;
  readonly #bodies = new Map<Method, BodyShape>();
  readonly #shared: SharedParts<Method>;

  constructor(methods: readonly Method[], parameters: ParameterTypes, printer: TypePrinter, symbols: Symbols) {
    this.#printer = printer;
    this.#parameters = parameters;
    const uses = methods.flatMap((method) => {
      const { body } = method.operation;
      if (!body) return [];
      const shape = this.#receivedBody(method.operation);
      this.#bodies.set(method, shape);
      const name = (): string => typeName(bodyStem(body.component, method.name));
      return { subject: method, text: textOf(shape), component: body.component, method: method.name, name };
    });
    this.#shared = new SharedParts(uses, symbols);
  }

  /** Declares the shared bodies. */
  printShared(file: SourceFile): void {
    const doc = docComment(["A request body that several operations take."]);
    for (const { name, subject } of this.#shared.parts)
      file.typeAlias(name, textOf(this.#bodies.get(subject) ?? []), doc, { exported: false });
  }

  /** Declares what a method's handler gets. */
  printRequest(file: SourceFile, method: Method): void {
    const groups = groupsOf(method.operation.parameters).map(([name, parameters]) => ({
      name,
      type: this.#parameters.text(parameters),
    }));
    const head = { name: method.request, doc: docComment([`What the handler of \`${method.name}\` receives.`]) };
    const [body = [], shared] = [this.#bodies.get(method), this.#shared.names.get(method)];
    if (shared !== undefined && typeof body !== "string") file.interface({ ...head, extends: [shared] }, groups);
    else declare(file, head, groups, shared ?? body);
  }

  /** Declares what a method's caller gives. A browser sends its own cookies. */
  printArgs(file: SourceFile, { name: method, operation, request, args }: Method, mayBeBrowser: boolean): void {
    const head = { name: args, doc: docComment([`What a caller passes to \`${method}\`.`]) };
    const { body } = operation;
    const contents = body?.content ?? [];
    const hasChoice = contents.length > 1 || isTagged(contents);
    let differs = hasChoice || defaultsToEmpty(operation) || contents.some(({ codec }) => codec === "binary");
    const groups = groupsOf(operation.parameters).map(([name, parameters]): Member => {
      const whole = `${request}["${name}"]`;
      const isBrowsers = mayBeBrowser && name === "cookies";
      const optional = isBrowsers || parameters.every(({ required }) => !required);
      const defaulted = parameters
        .filter((parameter) => isBrowsers || parameter.default !== undefined)
        .map((parameter) => quote(parameter.name));
      differs ||= optional || defaulted.length > 0;
      if (defaulted.length === 0) return { name, optional, type: whole };
      return {
        name,
        optional,
        type: optional ? `Partial<${whole}>` : `runtime.WithOptional<${whole}, ${defaulted.join(" | ")}>`,
      };
    });
    if (!differs) return file.typeAlias(args, request, head.doc);
    const sent = bodyShape(operation, (variant) => {
      const [first] = variant;
      const isInline = first.codec !== "binary" && first.type?.ref === undefined;
      const mediaTypes = mediaTypesText(variant);
      const type =
        isInline && variant.length === contents.length
          ? `${request}["body"]`
          : bodyText(first, this.#printer, "runtime.BinarySource");
      const choice = hasChoice ? [{ name: "contentType", optional: true, type: mediaTypes }] : [];
      return [...choice, { name: "body", optional: !body?.required, type }];
    });
    declare(file, head, groups, sent);
  }

  #receivedBody(operation: WireOperation): BodyShape {
    const { body } = operation;
    const optional = !body?.required && !defaultsToEmpty(operation);
    return bodyShape(operation, (variant) => [
      ...(isTagged(body?.content ?? []) ? [{ name: "contentType", optional, type: mediaTypesText(variant) }] : []),
      {
        doc: docComment([body?.description]),
        name: "body",
        optional,
        type: bodyText(variant[0], this.#printer, "runtime.Readable"),
      },
    ]);
  }
}

function bodyShape({ body }: WireOperation, members: (variant: [Content, ...Content[]]) => Member[]): BodyShape {
  const variants = variantsOf(body?.content ?? []);
  if (variants.length <= 1) return variants.flatMap(members);
  const forms = variants.map((variant) => objectText(members(variant).map((field) => ({ ...field, optional: false }))));
  return union(body?.required ? forms : [...forms, "{ contentType?: undefined; body?: undefined }"]);
}

/** Declares a request as an interface where it can be one. */
function declare(file: SourceFile, head: { name: string; doc: string }, groups: Member[], body: BodyShape): void {
  if (typeof body === "string") {
    const text = groups.length === 0 ? body : `${objectText(groups)} & ${enclose("(", body, ")")}`;
    file.typeAlias(head.name, text, head.doc);
  } else if (groups.length + body.length === 0) file.typeAlias(head.name, "Record<string, never>", head.doc);
  else file.interface(head, [...groups, ...body]);
}
