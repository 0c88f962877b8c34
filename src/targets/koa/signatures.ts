import { isWebSocket } from "../../hir/operations.js";
import { ANY } from "../../hir/type-table.js";
import type { Expansion } from "../../wire/expanded.js";
import type { WireOperation } from "../../wire/operations.js";
import { enclose, follow } from "../typescript/layout.js";
import { parameterNames } from "../typescript/symbols.js";
import type { TypePrinter } from "../typescript/type-text.js";
import type { Adapter } from "./codecs.js";
import type { Method } from "./plan.js";
import { hasBytes } from "./response-types.js";

// What the server's and the client's methods have in common.

export function argumentNames({ arguments: list }: Expansion): string[] {
  return parameterNames(
    list.map(({ name }) => name),
    ["auth", "context", "options", "url", "types", "runtime"],
  );
}

/** The parameters of an expanded method. A caller may drop optional ones from the end. */
export function expandedParameters(
  { operation }: Method,
  expansion: Expansion,
  printer: TypePrinter,
  side: "server" | "client",
): string[] {
  const names = argumentNames(expansion);
  return expansion.arguments.map(({ type, optional, missing }, index, all) => {
    const isDropped = side === "client" && all.slice(index).every((later) => later.optional);
    const mayBeUndefined = side === "client" ? optional && !isDropped : missing;
    const text = mayBeUndefined ? printer.text(type, "undefined") : printer.text(type);
    const takesBlobs = side === "client" && sendsFiles(operation, printer) && printer.hasFile(type);
    return follow(`${names[index]}${isDropped ? "?" : ""}:`, takesBlobs ? withBlobs(text) : text);
  });
}

/** Whether an operation's request body can have files in it. */
export function sendsFiles({ body }: WireOperation, printer: TypePrinter): boolean {
  return (body?.content ?? []).some(({ codec, type }) => codec === "multipart" && type && printer.hasFile(type));
}

/** A type as a caller may give it: with a `Blob` or bytes for each `File`. */
export function withBlobs(type: string): string {
  return enclose("runtime.WithBlobs<", type, ">");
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
    if (hasBytes(operation.responses)) text += `<${bytes}>`;
    if (operation.responses.some(({ headers }) => headers.length > 0)) text = `runtime.Received<${text}>`;
  }
  return expansion?.returns === "response" ? `runtime.WithoutStatus<${text}>` : text;
}
