import { isDeepStrictEqual } from "node:util";
import { omit } from "../../hir/json.js";
import type { Operation, Response } from "../../hir/model.js";
import { defaultIdentifiers, qualify } from "../../hir/names.js";
import { fieldsType, isWebSocket, statusText, successOf } from "../../hir/operations.js";
import { allOperations } from "../../hir/walk.js";
import { EXCEPTION_STATUS, successStatus, withHeaders } from "../../vocabulary/idl-http.js";
import { areDefault, contentMarks, declaredType } from "./contents.js";
import { writeMember } from "./declarations.js";
import type { Home } from "./names.js";
import { writeParameter } from "./parameters.js";
import { block, identifier, joined, literal } from "./text.js";
import { bare, nested } from "./types.js";
import type { Writer } from "./writer.js";

export function statusLiteral(status: string): string {
  return /^\d+$/.test(status) ? status : literal(status);
}

/** The shared response that a method can return as it is: one that has all of its outputs. */
function sharedSuccess(operation: Operation): Response | undefined {
  const success = successOf(operation);
  if (success?.component === undefined || isWebSocket(operation)) return undefined;
  const inputs = operation.signature.filter(({ direction }) => direction === "in");
  return isDeepStrictEqual(operation.signature, withHeaders(inputs, success.headers)) ? success : undefined;
}

/** Responses that are declared once: as an exception or, if a method returns one, as a `@shared_response`. */
export class Responses {
  readonly #writer: Writer;
  /** The shared successes, each with the status to declare it with. */
  readonly #successes = new Map<string | undefined, Response>();
  readonly #declared = new Map<string, { home: Home; response: Response }>();

  constructor(writer: Writer) {
    this.#writer = writer;
    for (const success of allOperations(writer.hir).flatMap((operation) => sharedSuccess(operation) ?? []))
      this.#successes.set(success.component, { ...success, status: successStatus(success.content) });
    for (const unused of writer.hir.unused?.responses ?? [])
      if (unused.status.startsWith("2")) this.#successes.set(unused.component, unused);
  }

  /** The return type of a method whose success is shared, and its `@status`. */
  returned(operation: Operation): { name: string; marks: string[] } | undefined {
    const success = sharedSuccess(operation);
    return success && this.#use(success, "", "status");
  }

  /** The responses beside a method's own result: `@responds` where that says all, else something to raise. */
  failures(responses: readonly Response[], hint: string): { marks: string[]; raises: string[] } {
    const writer = this.#writer;
    const [marks, raises]: [string[], string[]] = [[], []];
    for (const { exceptions, ...whole } of responses) {
      // The reader puts what is raised last, so after one exception of a status the others are raised too.
      let isRaising = false;
      for (const response of exceptions ?? [whole]) {
        const { status, description, headers, content, component, extras, annotations } = response;
        const type = content[0]?.type;
        isRaising ||=
          headers.length > 0 ||
          (component ?? extras ?? annotations) !== undefined ||
          !areDefault(content, type, writer);
        if (isRaising) {
          const { name, marks: own } = this.#use(response, hint, "http");
          raises.push(joined([...own, name]));
          continue;
        }
        const isDescribed = description !== statusText(status);
        const body = type && `${isDescribed ? "" : "type = "}${nested(type, `${hint} ${outcomeOf(status)}`, writer)}`;
        marks.push(writer.mark("responds", statusLiteral(status), isDescribed && literal(description), body));
      }
    }
    return { marks, raises };
  }

  declareUnused(): void {
    for (const response of this.#writer.hir.unused?.responses ?? []) this.#use(response, "", "http");
  }

  /** Names a response, with the annotation that gives it another status than it is declared with. */
  #use(use: Response, method: string, annotation: string): { name: string; marks: string[] } {
    const writer = this.#writer;
    const { component, status } = use;
    const key = component ?? JSON.stringify(omit(use, ["status"]));
    const success = this.#successes.get(component);
    const { home, response } = this.#declared.get(key) ?? {
      response: success ?? use,
      home:
        component === undefined
          ? { scope: "", name: writer.names.make(outcomeOf(status), `${method} ${outcomeOf(status)}`) }
          : writer.names.shared("responses", component),
    };
    this.#declared.set(key, { home, response });
    return {
      name: writer.share("responses", home, () => defineResponse(response, home, success !== undefined, writer)),
      marks: response.status === status ? [] : [writer.mark(annotation, statusLiteral(status))],
    };
  }
}

/** What to name something after that has this status. */
function outcomeOf(status: string): string {
  return { default: "failure", "4XX": "client error", "5XX": "server error" }[status] ?? statusText(status);
}

function defineResponse(response: Response, { scope, name }: Home, isSuccess: boolean, writer: Writer): string {
  const { status, description, headers, content, component } = response;
  const type = declaredType(content, writer);
  const listed = fieldsType(response)?.properties;
  const fields = listed?.every((field) => field.identifier === undefined) ? listed : undefined;
  const names = defaultIdentifiers([...headers, ...(fields ?? [{ name: "body" }])].map((member) => member.name));
  const members = headers.map((header, index) => {
    const member = names[index] ?? "";
    const marks = [writer.mark(header.in, member !== header.name && literal(header.name))];
    return writeParameter(header, { name: member, hint: `${name} ${member}`, marks }, writer);
  });
  for (const [index, field] of fields?.entries() ?? []) {
    const member = names[headers.length + index] ?? "";
    members.push(
      writeMember(field, member, member === field.name ? [] : writer.valued("rename", field.name), name, writer),
    );
  }
  const whole = type && !fields && bare(type, `${name} body`, writer);
  if (whole) members.push(`${writer.mark("flatten")} ${whole} ${identifier(names.at(-1) ?? "")}`);
  const renamed = component !== qualify(scope, name) && literal(component ?? "");
  const marks = [
    ...writer.doc(description === statusText(status) ? undefined : description),
    ...(isSuccess ? [writer.mark("shared_response", renamed)] : []),
    ...(status === (isSuccess ? successStatus(content) : EXCEPTION_STATUS)
      ? []
      : [writer.mark("http", statusLiteral(status))]),
    ...(isSuccess || !renamed
      ? []
      : [component === undefined ? writer.mark("inline") : writer.mark("shared", renamed)]),
    ...contentMarks("Produces", content, type, `${name} body`, writer),
    ...writer.annotated(response),
  ];
  if (isSuccess && whole && headers.length === 0) return joined([...marks, `typedef ${whole} ${identifier(name)};`]);
  return block(
    marks,
    `${isSuccess ? "struct" : "exception"} ${identifier(name)}`,
    joined(members.map((member) => `${member};`)),
  );
}
