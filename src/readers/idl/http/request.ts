import { compact, nonEmpty } from "../../../hir/json.js";
import type { Body, Response } from "../../../hir/model.js";
import type { Use } from "../types/annotation-use.js";
import type { Annotations } from "../types/annotations.js";
import type { Context } from "../types/context.js";
import { type BareParts, bareContent } from "./bare-scalars.js";
import { isBodyInput } from "./binding.js";
import { readContents } from "./contents.js";
import { fieldsObject, type Part } from "./messages.js";
import type { Policies } from "./policies.js";
import { itemOf, type Stream, streamContents } from "./streams.js";

/** A method, as far as both of its messages need it. */
export interface Method {
  annotations: Annotations;
  parts: Part[];
  stream: Stream | undefined;
  bare: BareParts;
  /** The shared response that it returns. */
  result: Response | undefined;
  /** Those that the method states itself, and those that hold for it. */
  stated: Policies;
  policies: Policies;
}

/** Whether a parameter is the body or the item itself, not a field of it. */
export function isWhole(part: Part, { parts, stream, bare }: Method): boolean {
  const isOnly = (): boolean => parts.every((other) => other === part || !isBodyInput(other));
  return (
    part.whole !== undefined ||
    part === bare.input ||
    (stream?.kind === "client_stream" && isBodyInput(part) && isOnly())
  );
}

export function readSharedBody({ whole, consumes, name }: Part, context: Context): Body | undefined {
  if (!whole) return undefined;
  const { type, required, ...own } = whole;
  return context.places.note({ required, content: readContents(nonEmpty(consumes), type, context), ...own }, name);
}

export function reportBesideShared(what: string, uses: readonly Use[], { reporter }: Context): void {
  for (const { name, at } of uses)
    reporter.warning("misplaced-annotation", `@${name} has no effect beside a shared ${what}`, at, {
      help: `say it where the ${what} is declared`,
    });
}

export function reportSharedStream(what: string, { kind, at }: Stream, { reporter }: Context): void {
  reporter.error("stream-conflict", `@${kind} cannot make a stream of a shared ${what}`, at, {
    help: `remove it, and give the ${what} the media type of a stream`,
  });
}

export function readBody(method: Method, context: Context): Body | undefined {
  const { annotations, parts, stream, bare, stated, policies } = method;
  const inputs = parts.filter(isBodyInput);
  const [first] = inputs;
  if (!first) {
    if (stream?.kind === "client_stream")
      context.reporter.error("empty-stream", "the client stream has no parameter for its items", stream.at, {
        help: "add one, such as `sequence<Item> items`",
      });
    for (const { name, at } of stated.consumes ?? [])
      context.reporter.warning("misplaced-annotation", `@${name} has no effect on a method without a body`, at, {
        help: "remove it",
      });
    return undefined;
  }
  if (first.consumes) {
    reportBesideShared("body", [...(stated.consumes ?? []), ...annotations.takeAll("request_body")], context);
    if (stream && stream.kind !== "server_stream") reportSharedStream("body", stream, context);
    return readSharedBody(first, context);
  }
  const fields = inputs.flatMap(({ field }) => field ?? []);
  const whole = isWhole(first, method) ? (first.whole ?? first.field)?.type : undefined;
  const type = whole ?? fieldsObject(fields, context);
  if (stream?.kind === "bidi_stream")
    return { required: true, content: streamContents(stream, type, false, stated.consumes, context) };

  const isStream = stream?.kind === "client_stream";
  const item = isStream && whole ? itemOf(whole, stream, context) : type;
  const use = annotations.take("request_body");
  const { type: _, required = fields.some((field) => field.required), ...own } = first.whole ?? {};
  const body: Body = compact({
    required: use?.flag(use.get("required")) ?? (isStream || required),
    content: isStream
      ? streamContents(stream, item, item === whole, stated.consumes, context)
      : ((bare.input && bareContent(type, context)) ?? readContents(policies.consumes, type, context)),
    ...own,
    ...(use &&
      compact({
        description: use.text(use.get("description")),
        component: use.text(use.get("shared")),
        ...use.annotated(),
      })),
  });
  return context.places.note(body, first.name);
}
