import { isWebSocket } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import type { Expansion } from "../../wire/expanded.js";
import { follow } from "../typescript/layout.js";
import { parameterNames } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import type { Adapter } from "./codecs.js";
import { hasBytes } from "./messages.js";
import type { Method } from "./plan.js";

// What the server's and the client's methods have in common.

export function argumentNames({ arguments: list }: Expansion): string[] {
  return parameterNames(
    list.map(({ name }) => name),
    ["auth", "context", "options", "url", "types", "runtime"],
  );
}

/** The parameters of an expanded method. A caller may drop optional ones from the end. */
export function expandedParameters(expansion: Expansion, printer: TypePrinter, side: "server" | "client"): string[] {
  const names = argumentNames(expansion);
  return expansion.arguments.map(({ type, optional, missing }, index, all) => {
    if (side === "client" && all.slice(index).every((later) => later.optional))
      return follow(`${names[index]}?:`, printer.text(type));
    return follow(
      `${names[index]}:`,
      (side === "client" ? optional : missing) ? printer.text(type, "undefined") : printer.text(type),
    );
  });
}

/** What a method gives, without the promise around it. */
export function resultText({ operation, expansion, response }: Method, printer: TypePrinter, adapter: Adapter): string {
  const bytes = { koa: "runtime.BinarySource", got: "runtime.Readable", fetch: "runtime.ByteStream" }[adapter];
  if (expansion?.returns === "body") {
    const content = operation.responses[0]?.content[0];
    if (content?.codec !== "binary") return content ? printer.text(content.type ?? ANY) : "void";
    return bytes;
  }
  let text = `types.${response}`;
  if (adapter !== "koa" && !isWebSocket(operation)) {
    if (hasBytes(operation)) text += `<${bytes}>`;
    if (operation.responses.some(({ headers }) => headers.length > 0)) text = `runtime.Received<${text}>`;
  }
  return expansion?.returns === "response" ? `runtime.WithoutStatus<${text}>` : text;
}
