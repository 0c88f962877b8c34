import { bracketed, literal, quote } from "../typescript/layout.js";
import type { Signature, SourceFile } from "../typescript/source-file.js";
import { detailsName } from "./details.js";
import type { Plan, Side, Surface } from "./plan.js";
import { schemesUsedBy } from "./security.js";

/** The type parameter for `ctx.state`, with its default. */
export const STATE = "State = runtime.DefaultState";
/** The type parameter for what a verifier admits, with its default. */
export const USER = "User = unknown";

/**
 * Writes `create…Router`. It needs overloads, as `partial` is not inferred in a call that gives `State`.
 *
 * There are four on purpose. Of up to three, TypeScript 5 reports each one's error, so a missing handler would come after
 * a complaint about `partial`. Of more, it reports only the last one's, as TypeScript 7 always does. So the last overload
 * is the general one, and the first is the plainest, which an editor shows for the function's name.
 */
export function printFactory(file: SourceFile, surface: Surface, side: Side, plan: Plan, hasSchemes: boolean): void {
  const typeParameters = hasSchemes ? [STATE, USER] : [STATE];
  const api = `${surface.api}<${hasSchemes ? "State, User" : "State"}>`;
  // The handlers say what a user is, and the verifiers have to follow.
  const options = `${optionsOf(file, surface, side, plan, hasSchemes)}<${hasSchemes ? "State, NoInfer<User>" : "State"}>`;
  const mark = schemesUsedBy(surface.all).size > 0 ? "" : "?";
  const common = { name: surface.router, returnType: "runtime.Router<State>" };
  const overload = (note: string, parameters: string[], more: string[] = []): Signature => ({
    ...common,
    doc: `/**
 * Creates a Koa router for the operations of \`${surface.api}\`. It validates each request, calls its handler in \`api\`,
 * and sends the result. Mount it with \`app.use(router.routes())\`, or pass it to \`serve\`.${note && `\n *\n * ${note}`}
 */\n`,
    typeParameters: [...typeParameters, ...more],
    parameters,
  });
  const names = surface === side ? "undefined" : literal(surface.all.map(({ name }) => name));
  const values = [side.contractName, "codecs", "api", "options", names, detailsName(side)];
  file.function(
    overload("", [`api: ${api}`, `options: ${options} & { operations?: never }`]),
    overload("With `partial: true`, an operation that has no handler answers 501.", [
      `api: Partial<${api}>`,
      `options: ${options} & { partial: true }`,
    ]),
    overload("`partial` says what happens to an operation that has no handler.", [
      `api: Partial<${api}>`,
      `options: runtime.WithPartial<${options}>`,
    ]),
    overload(
      "",
      [
        `api: runtime.Handlers<${api}, IsPartial, Modes>`,
        `options${mark}: ${options} & runtime.PartialModes<IsPartial, Modes, keyof ${side.api}>`,
      ],
      ["IsPartial extends runtime.PartialMode = runtime.PartialMode", "Modes = unknown"],
    ),
    {
      ...common,
      typeParameters: ["State"],
      parameters: ["api: object", "options?: object"],
      statements: [`return runtime.createRouter${bracketed("(", values, ")", ",", 90)};`],
    },
  );
}

/** Returns the name of a router's options. A part of the API needs only the verifiers that it uses, and gets its own type. */
function optionsOf(file: SourceFile, surface: Surface, side: Side, plan: Plan, hasSchemes: boolean): string {
  const schemes = [...schemesUsedBy(surface.all)].map(quote);
  const needsAll = !hasSchemes || (side === plan.sides[0] && schemes.length === schemesUsedBy(side.all).size);
  if (needsAll) return side.routerOptions;
  const stem = surface.router.replace(/^create/, "");
  const name = plan.symbols.claim(`${stem}Options`, `${stem}OwnOptions`);
  const needing = [
    `${side.routerOptions}<State, User>`,
    `${plan.security}<State, User>`,
    schemes.join(" | ") || "never",
  ];
  const doc = `/** The options of \`${surface.router}\`, which needs only the verifiers that its operations use. */\n`;
  file.typeAlias(`${name}<State, User>`, `runtime.Needing<\n  ${needing.join(",\n  ")}\n>`, doc, { exported: false });
  return name;
}
