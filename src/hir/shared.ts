import { compact, groupBy, nonEmpty, omit } from "./json.js";
import type { Content, Hir, Operation, Response, Shared, Type } from "./model.js";
import { ANY } from "./type-table.js";

export type Section = keyof Shared;
export type Message = Shared[Section][number];

export const SECTIONS: readonly Section[] = ["parameters", "headers", "requestBodies", "responses"];

/** Components that are written out where they are used. One that nothing uses is kept as it is, in `Hir.components`. */
export const UNMODELLED_SECTIONS = ["callbacks", "pathItems", "mediaTypes"];

/** Every parameter, header, body and response of some operations, then the unused ones. */
export function messagesOf(operations: readonly Operation[], unused: Hir["unused"] = {}): Shared {
  const responses = [...operations.flatMap((it) => it.responses), ...(unused.responses ?? [])].flatMap((response) => [
    response,
    ...(response.exceptions ?? []),
  ]);
  const sent = responses.flatMap(({ headers }) => headers);
  return {
    parameters: [
      ...operations.flatMap(({ parameters }) => parameters),
      ...sent.filter((it) => it.in === "cookie"),
      ...(unused.parameters ?? []),
    ],
    headers: [...sent.filter((it) => it.in !== "cookie"), ...(unused.headers ?? [])],
    requestBodies: [...operations.flatMap(({ body }) => body ?? []), ...(unused.requestBodies ?? [])],
    responses,
  };
}

/**
 * Gathers what no operation uses. `read` gives the declarations of a section, and may leave out those with a `used` name.
 * Responses come first, as they may be all that uses a header.
 */
export function gatherUnused(
  operations: readonly Operation[],
  read: { [S in Section]: (used: ReadonlySet<string | undefined>) => Shared[S] },
): Hir["unused"] {
  let messages = messagesOf(operations);
  const gather = <S extends Section>(section: S): Shared[S] | undefined => {
    const used = new Set([undefined, ...messages[section].map(({ component }) => component)]);
    const found: Message[] = read[section](used);
    const left = found.filter(({ component }) => !used.has(component) && used.add(component));
    return nonEmpty(left.sort((a, b) => (String(a.component) < String(b.component) ? -1 : 1))) as Shared[S] | undefined;
  };
  const responses = gather("responses");
  if (responses) messages = messagesOf(operations, { responses });
  return nonEmpty(
    compact({
      parameters: gather("parameters"),
      headers: gather("headers"),
      requestBodies: gather("requestBodies"),
      responses,
    }),
  );
}

/** Exceptions with one status are one response, whose body is any of theirs, each with its name as the title. */
export function mergeResponses(all: [Response, ...Response[]]): Response {
  if (all.length === 1) return all[0];
  const content = [
    ...groupBy(
      all.flatMap((response) => response.content),
      ({ mediaType }) => mediaType,
    ).values(),
  ].map((forms): Content => {
    const types = [
      ...forms.map((form) => titled(form.type ?? ANY, all.find(({ content }) => content.includes(form))?.component)),
      ...(all.some((response) => response.content.length === 0) ? [{ kind: "object" } as const] : []),
    ];
    return forms[0].codec === "binary" || types.length === 1
      ? forms[0]
      : { ...forms[0], type: { kind: "any", anyOf: types } };
  });
  const headers = [
    ...groupBy(
      all.flatMap((response) => response.headers),
      (header) => `${header.in} ${header.name}`,
    ).values(),
  ]
    .map((same) => {
      const required = same.length === all.length && same.every((header) => header.required);
      return required === same[0].required ? same[0] : { ...omit(same[0], ["component"]), required };
    })
    .sort((a, b) => Number(a.in === "cookie") - Number(b.in === "cookie"));
  return compact({
    status: all[0].status,
    description: [...new Set(all.map(({ description }) => description))].join("\n\n"),
    headers,
    content,
    exceptions: all.some(({ component }) => component !== undefined) ? all : undefined,
  });
}

function titled(type: Type, title: string | undefined): Type {
  return title === undefined ? type : { ...type, title };
}

/** The types that messages are made of. */
export function typesOfMessages({ parameters, headers, requestBodies, responses }: Shared): Type[] {
  const contents = [...requestBodies, ...responses].flatMap(({ content }) => content);
  return [...parameters, ...headers, ...contents].flatMap(({ type }) => type ?? []);
}
