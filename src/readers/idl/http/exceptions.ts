import { compact, nonEmpty } from "../../../hir/json.js";
import type { Json, Response } from "../../../hir/model.js";
import { isStatus, statusText } from "../../../hir/operations.js";
import { EXCEPTION_STATUS, successStatus } from "../../../vocabulary/idl-http.js";
import { isKind, isType, qualifiedName } from "../names/scope.js";
import type { Member, TypeNode } from "../syntax/tree.js";
import type { Use } from "../types/annotation-use.js";
import { Annotations } from "../types/annotations.js";
import type { Entry, EntryOf, Scope } from "../types/context.js";
import { sharingOf } from "../types/definition.js";
import { distinctMembers, readRenaming } from "../types/members.js";
import { bind, checkDistinct } from "./binding.js";
import { readContents } from "./contents.js";
import { fieldsObject, headersOf, readParts } from "./messages.js";
import { readComponent } from "./parameters.js";

type ExceptionEntry = EntryOf<"struct" | "exception" | "typedef">;

/** Whether a definition is an exception, or a response that methods may return too. */
export function isResponse(entry: Entry): entry is ExceptionEntry {
  return isKind("exception")(entry) || sharingOf(entry) === "shared_response";
}

export function readStatus(use: Use): string | undefined {
  const fits = (value: Json): value is string | number => typeof value !== "object" && isStatus(String(value));
  return use.checked(use.need("status"), fits, 'a status such as 404, "4XX" or "default"')?.toString();
}

/** The responses that are declared by name: exceptions, and what is marked `@shared_response`. */
export class Exceptions {
  readonly #responses = new Map<ExceptionEntry, Response>();
  readonly #raised = new Set<ExceptionEntry>();

  constructor(entries: readonly ExceptionEntry[]) {
    for (const entry of entries) this.#responses.set(entry, readException(entry));
  }

  /** One item of `raises`, which may give the exception another status. */
  raise(node: TypeNode, scope: Scope): Response[] {
    if (node.kind !== "named")
      return (
        scope.context.reporter.error("wrong-sort", "only an exception can be raised", node.at, {
          help: "name an exception here",
        }) ?? []
      );
    const entry = scope.find(node.name, isResponse) ?? scope.reportUnknown(node.name, "exception");
    const response = entry && this.#responses.get(entry);
    if (!response) return [];
    this.#raised.add(entry);
    const annotations = new Annotations(node, scope);
    const use = annotations.take("http");
    annotations.finish("a raised exception");
    return [{ ...response, status: (use && readStatus(use)) ?? response.status }];
  }

  /** The shared response that a method's return type names, if it names one. */
  returned(node: TypeNode, scope: Scope): Response | undefined {
    const entry = node.kind === "named" ? scope.find(node.name, isType) : undefined;
    if (!entry || !isResponse(entry)) return undefined;
    new Annotations(node, scope).finish("a shared response");
    return this.#responses.get(entry);
  }

  get all(): Response[] {
    return [...this.#responses.values()];
  }

  /** An `@inline` exception has no name to be kept under. */
  reportUnraised(): void {
    for (const [entry, { component }] of this.#responses) {
      if (component !== undefined || this.#raised.has(entry) || entry.definition.kind !== "exception") continue;
      const { name } = entry.definition;
      entry.scope.context.reporter.notCarried(`nothing raises \`${name.text}\`, so it is left out`, name, {
        help: "name it in a `raises`, or remove @inline",
      });
    }
  }
}

/** A typedef is a response with its type as the whole body. */
function membersOf({ definition, scope }: ExceptionEntry): Member[] {
  const { name } = definition;
  if (definition.kind === "typedef")
    return [{ name, type: definition.type, annotations: [{ name: "flatten", arguments: [], at: name }] }];
  if (definition.base)
    scope.context.reporter.error("wrong-sort", "a response has no base", definition.base.at, {
      help: "give it a struct as its body, with @flatten",
    });
  return distinctMembers(definition.members, "member", scope.context);
}

function readException(entry: ExceptionEntry): Response {
  const { definition, scope } = entry;
  const { context } = scope;
  const own = new Annotations(definition, scope);
  const use = own.take("http");
  const binding = { templates: [], fallback: "body", rename: readRenaming(own) } as const;
  const members = membersOf(entry).map((member) => bind({ ...member, direction: "out" }, binding, scope));
  const sent = members.filter((member) => !member.own.flag("skip"));
  checkDistinct(sent, false, context);
  const parts = readParts(
    sent.map((member) => ({ ...member, direction: "in" })),
    context,
  );
  const fields = parts.flatMap(({ field }) => field ?? []);
  const type =
    parts.find(({ whole }) => whole)?.whole?.type ?? (fields.length > 0 ? fieldsObject(fields, context) : undefined);
  const content = readContents(nonEmpty(own.takeAll("Produces", "response")), type, context);
  const isException = definition.kind === "exception";
  const status = (use && readStatus(use)) ?? (isException ? EXCEPTION_STATUS : successStatus(content));
  const response = compact({
    status,
    description: own.doc() ?? statusText(status),
    headers: headersOf(parts),
    content,
    component: own.flag("inline") ? undefined : (readComponent({ own }, qualifiedName(entry)) ?? qualifiedName(entry)),
    ...own.annotated(isException ? "an exception" : "a shared response"),
  });
  return context.places.note(response, definition.name);
}
