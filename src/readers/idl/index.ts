import { compact, nonEmpty } from "../../hir/json.js";
import type { Hir } from "../../hir/model.js";
import { settle } from "../../hir/settle.js";
import type { Places } from "../../source/places.js";
import type { Reading } from "../../source/reading.js";
import type { SourceFile } from "../../source/source-file.js";
import { readContract } from "./http/contract.js";
import { Exceptions, isResponse } from "./http/exceptions.js";
import { linkInterfaces } from "./http/inheritance.js";
import { readInterfaces } from "./http/interfaces.js";
import { Schemes } from "./http/security.js";
import { conflictReporter, readUnused } from "./http/shared.js";
import { isKind, isType, Scope } from "./names/scope.js";
import { readSyntax, type Syntax } from "./syntax/index.js";
import { readPragmas } from "./syntax/pragmas.js";
import { Token } from "./syntax/token.js";
import { readAnnotationType, readConstant } from "./types/constants.js";
import type { Context, Entry } from "./types/context.js";
import { Declarations } from "./types/declarations.js";

export interface IdlOptions {
  /** With `xidlc`, a lone scalar travels as bare text and a server stream as SSE, as in that compiler's output. */
  dialect?: "default" | "xidlc";
}

/** What a tool that works on the text needs of a reading. There is one after errors too. */
export interface IdlReading {
  syntax: Syntax;
  scope: Scope<Context>;
  /** From each written name that was resolved to the name in its declaration. */
  links: ReadonlyMap<Token, Token>;
  hir: Hir;
  places: Places;
}

export interface IdlObserver {
  onIdl?(reading: IdlReading): void;
}

/** Preprocessing, syntax, names, types, then the HTTP mapping. Each stage goes on after a fault. */
export function readIdl(
  file: SourceFile,
  { title, sources, reporter, places }: Reading,
  options: IdlOptions & IdlObserver,
): Hir {
  const syntax = readSyntax(file, sources, reporter);
  const { definitions, unsure } = syntax;
  const start = new Token("end", "", file, 0, 0);
  if (definitions.length === 0 && !reporter.failed) {
    reporter.error("empty-contract", "the file declares nothing", start, {
      help: "declare an interface or a type",
    });
  }

  const pragmas = readPragmas(syntax.pragmas, file, reporter);
  const declarations = new Declarations(reporter);
  const context: Context = {
    ...pragmas,
    isXidlc: pragmas.isXidlc || options.dialect === "xidlc",
    reporter,
    places,
    unsure,
    ownAnnotations: new Set(),
    links: options.onIdl && new Map(),
    declarations,
  };
  // What an interface declares comes last, where IDL output has it too.
  const isNested = ({ scope }: Entry): number => Number(scope.owner?.definition.kind === "interface");
  const scope = new Scope(context);
  const entries: Entry[] = scope.declare(definitions).sort((a, b) => isNested(a) - isNested(b));
  const interfaces = entries.filter(isKind("interface"));
  const inheritance = linkInterfaces(interfaces, context);

  const types = declarations.declare(entries.filter(isType), context);
  const constants = entries.filter(isKind("const")).map(readConstant);
  const annotationTypes = nonEmpty(entries.filter(isKind("annotation")).map(readAnnotationType));

  const schemes = new Schemes();
  const { info, servers, security, ...rest } = readContract(entries.filter(isKind("module")), pragmas, title, schemes);
  const exceptions = new Exceptions(entries.filter(isResponse));
  const { groups, webhooks } = readInterfaces(interfaces, inheritance, { security, schemes, exceptions }, context);
  exceptions.reportUnraised();
  const unused = readUnused(entries, exceptions.all, [...groups.flatMap((it) => it.operations), ...webhooks], context);
  declarations.finish();
  const { spellOut } = pragmas;
  const hir = settle(
    compact<Hir>({
      version: 1,
      info,
      servers,
      securitySchemes: schemes.all,
      security: security.requirements,
      spellOut,
      constants,
      types,
      groups,
      webhooks,
      annotationTypes,
      unused,
      ...rest,
    }),
    conflictReporter(context, start),
  );
  places.finish(hir, start);
  options.onIdl?.({ syntax, scope, links: context.links ?? new Map(), hir, places });
  return hir;
}
