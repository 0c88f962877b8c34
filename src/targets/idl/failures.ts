import { omit } from "../../hir/json.js";
import type { Response } from "../../hir/model.js";
import { defaultIdentifiers, isIdentifier, qualify } from "../../hir/names.js";
import { fieldsType, statusText } from "../../hir/operations.js";
import { areDefault, contentMarks, declaredType } from "./contents.js";
import { writeMember } from "./declarations.js";
import { type Home, homeOf } from "./names.js";
import { writeParameter } from "./parameters.js";
import { block, flow, identifier, literal, spaced } from "./text.js";
import { bare, nested } from "./types.js";
import type { Writer } from "./writer.js";

export function statusLiteral(status: string): string {
  return /^\d+$/.test(status) ? status : literal(status);
}

/** The responses beside a method's own result: `@responds` where that says all, else an exception. */
export class Failures {
  readonly #writer: Writer;
  /** The status that each exception is declared with. */
  readonly #statuses = new Map<string, string>();

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  write(responses: readonly Response[], hint: string): { marks: string[]; raises: string[] } {
    const writer = this.#writer;
    const [marks, raises]: [string[], string[]] = [[], []];
    for (const response of responses) {
      const { status, description, headers, content, component, extras, annotations } = response;
      const type = content[0]?.type;
      if (
        headers.length > 0 ||
        (component ?? extras ?? annotations) !== undefined ||
        !areDefault(content, type, writer)
      ) {
        raises.push(this.#raise(response));
        continue;
      }
      const isDescribed = description !== statusText(status);
      const body = type && `${isDescribed ? "" : "type = "}${nested(type, `${hint} ${statusText(status)}`, writer)}`;
      marks.push(writer.mark("responds", statusLiteral(status), isDescribed && literal(description), body));
    }
    return { marks, raises };
  }

  #raise(response: Response): string {
    const writer = this.#writer;
    const key = JSON.stringify(omit(response, ["status"]));
    const declared = this.#statuses.get(key) ?? response.status;
    this.#statuses.set(key, declared);
    const name = writer.share(
      key,
      () => placeException(response, writer),
      (home) => defineException(response, home, writer),
    );
    return declared === response.status ? name : `${writer.mark("http", statusLiteral(response.status))} ${name}`;
  }
}

function placeException({ component, status }: Response, { names }: Writer): Home {
  const home = homeOf(component ?? "");
  const fits =
    component !== undefined && isIdentifier(home.name) && (home.scope === "" || names.modules.has(home.scope));
  return fits && names.claimUnused(component)
    ? home
    : { scope: "", name: names.make(component ?? statusText(status), "Response") };
}

function defineException(response: Response, { scope, name }: Home, writer: Writer): string {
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
  if (type && !fields)
    members.push(`${writer.mark("flatten")} ${bare(type, `${name} body`, writer)} ${identifier(names.at(-1) ?? "")}`);
  const marks = [
    ...(status === "500" ? [] : [writer.mark("http", statusLiteral(status))]),
    ...(component === undefined
      ? [writer.mark("inline")]
      : component === qualify(scope, name)
        ? []
        : writer.valued("shared", component)),
    ...contentMarks("Produces", content, type, `${name} body`, writer),
    ...writer.annotated(response),
  ];
  const doc = writer.doc(description === statusText(status) ? undefined : description);
  return block(
    [...doc, ...(marks.length > 0 ? [flow(marks)] : [])],
    `exception ${identifier(name)}`,
    spaced(members.map((member) => `${member};`)),
  );
}
