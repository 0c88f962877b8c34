import { docComment } from "../typescript/layout.js";
import type { Method } from "./plan.js";

/** The doc comment of a method, for the server and the client. */
export function methodDoc({ operation }: Method): string {
  const { summary, description, deprecated, method, routes } = operation;
  const dates = [
    deprecated?.since && `since ${deprecated.since}`,
    deprecated?.after && `may be removed after ${deprecated.after}`,
  ];
  const tags = deprecated
    ? [
        `@deprecated ${dates
          .filter((date) => date)
          .join("; ")
          .replace(/[^\w :;.+-]/g, "")}`.trim(),
      ]
    : [];
  const route = routes.map(({ path }) => `\`${method} ${path}\``).join(", ");
  return docComment([summary, description !== summary && description, route], tags);
}
