import { compact } from "../../../hir/json.js";
import type { Json, Response } from "../../../hir/model.js";
import { isStatus, statusText } from "../../../hir/operations.js";
import { isKind, qualifiedName } from "../names/scope.js";
import type { TypeNode } from "../syntax/tree.js";
import type { Use } from "../types/annotation-use.js";
import { Annotations } from "../types/annotations.js";
import type { EntryOf, Scope } from "../types/context.js";
import { distinctMembers, readRenaming } from "../types/members.js";
import { readContents } from "./contents.js";
import { fieldsObject, headersOf, readParts } from "./messages.js";
import { bind, checkDistinct, readComponent } from "./parameters.js";

type ExceptionEntry = EntryOf<"struct" | "exception">;

export function readStatus(use: Use): string | undefined {
  const fits = (value: Json): value is string | number => typeof value !== "object" && isStatus(String(value));
  return use.checked(use.need("status"), fits, 'a status such as 404, "4XX" or "default"')?.toString();
}

/** The responses that exceptions declare. */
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
    const entry = (scope.find(node.name, isKind("exception")) ?? scope.reportUnknown(node.name, "exception")) as
      | ExceptionEntry
      | undefined;
    const response = entry && this.#responses.get(entry);
    if (!response) return [];
    this.#raised.add(entry);
    const annotations = new Annotations(node, scope);
    const use = annotations.take("http");
    annotations.finish("a raised exception");
    return [{ ...response, status: (use && readStatus(use)) ?? response.status }];
  }

  reportUnraised(): void {
    for (const { definition, scope } of [...this.#responses.keys()].filter((entry) => !this.#raised.has(entry))) {
      scope.context.reporter.notCarried(
        `nothing raises \`${definition.name.text}\`, so it is left out`,
        definition.name,
        { help: "name it in a `raises`, or remove it" },
      );
    }
  }
}

function readException(entry: ExceptionEntry): Response {
  const { definition, scope } = entry;
  const { context } = scope;
  const own = new Annotations(definition, scope);
  const use = own.take("http");
  const status = (use && readStatus(use)) ?? "500";
  const binding = { templates: [], fallback: "body", rename: readRenaming(own) } as const;
  const members = distinctMembers(definition.members, "member", context).map((member) =>
    bind({ ...member, direction: "out" }, binding, scope),
  );
  const sent = members.filter((member) => !member.own.flag("skip"));
  checkDistinct(sent, false, context);
  const parts = readParts(
    sent.map((member) => ({ ...member, direction: "in" })),
    context,
  );
  const fields = parts.flatMap(({ field }) => field ?? []);
  const type =
    parts.find(({ whole }) => whole)?.whole?.type ?? (fields.length > 0 ? fieldsObject(fields, context) : undefined);
  const produces = own.takeAll("Produces", "response");
  return compact({
    status,
    description: own.doc() ?? statusText(status),
    headers: headersOf(parts),
    content: readContents(produces.length > 0 ? produces : undefined, type, context),
    component: own.flag("inline") ? undefined : (readComponent({ own }, qualifiedName(entry)) ?? qualifiedName(entry)),
    ...own.annotated("an exception"),
  });
}
