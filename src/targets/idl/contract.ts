import type { Server } from "../../hir/model.js";
import type { Security } from "./security.js";
import { isPlain, literal } from "./text.js";
import { named, type Writer } from "./writer.js";

/** Whether a pragma gives a text back as it is: one line, with no quotes around it and nothing like a comment in it. */
function fitsPragma(text: string): boolean {
  return isPlain(text) && /^[^\s"](.*[^\s\\])?$/.test(text) && !/(^|\s)\/[/*]|\\$/.test(text);
}

function isSimple({ url, description, extras }: Server): boolean {
  return !extras && fitsPragma(url) && !/\s/.test(url) && (description === undefined || fitsPragma(description));
}

/** What is said about the contract as a whole: in XIDL's pragmas where they can, else on a module marked `@contract`. */
export function describeContract(security: Security, writer: Writer): { pragmas: string[]; marks: string[] } {
  const { hir } = writer;
  const { title, version, description, extras } = hir.info;
  const areSimple = hir.servers.every(isSimple);
  const pragmas = [
    ...(fitsPragma(title) ? [`package ${title}`] : []),
    ...(fitsPragma(version) && version !== "0.0.0" ? [`version ${version}`] : []),
    ...(areSimple ? hir.servers.map((server) => `service ${server.url} ${server.description ?? ""}`.trimEnd()) : []),
  ];
  const pathItems = Object.entries(hir.pathItems ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  const marks = [
    ...writer.doc(description),
    ...writer.valued("title", fitsPragma(title) ? undefined : title),
    ...writer.valued("version", fitsPragma(version) ? undefined : version),
    ...writer.pairs("info", extras),
    ...(areSimple ? [] : hir.servers).map((server) =>
      writer.mark(
        "server",
        literal(server.url),
        named("description", server.description),
        named("extras", server.extras),
      ),
    ),
    ...security.declarations(),
    ...(hir.security.length > 0 ? security.marks(hir.security) : []),
    ...writer.annotated(hir),
    ...writer.pairs("path_item", Object.fromEntries(pathItems)),
    ...writer.pairs("components", hir.components),
  ];
  return { pragmas: pragmas.map((text) => `#pragma xidlc ${text}`), marks };
}
