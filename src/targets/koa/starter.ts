import { clashingRoutes } from "../../hir/clashes.js";
import type { Hir } from "../../hir/model.js";
import { kebabCase } from "../../hir/names.js";
import { isSecured } from "../../wire/describe.js";
import type { TargetOptions } from "../target.js";
import { bracketed, docComment, indent, propertyKey, quote } from "../typescript/layout.js";
import { methodKey } from "../typescript/symbols.js";
import { type Method, planModule, type Surface } from "./plan.js";
import { schemesUsedBy } from "./security.js";
import { argumentNames } from "./signatures.js";

/** A server for users to fill in. It is theirs from the start, so it has no header. `from` is the module's import path. */
export function printStarter(hir: Hir, options: TargetOptions, from: string): string {
  const { sides, security } = planModule(hir, options);
  const [side] = sides;
  const schemes = [...schemesUsedBy(side.all)];
  const isSplit = clashingRoutes(hir).length > 0;
  const surfaces = isSplit ? side.groups : [side];
  const routerOf = (surface: Surface): string => {
    const fields = [
      ...(isSplit ? [`prefix: ${quote(`/${kebabCase(surface.api.replace(/(?<=.)Api$/, ""))}`)}`] : []),
      ...(schemesUsedBy(surface.all).size > 0 ? ["security"] : []),
      'undeclaredProperties: "drop"',
    ];
    return `${surface.router}(api, ${bracketed("{", fields, "}")})`;
  };
  const routers = surfaces.map(routerOf);
  const imported = [
    ...surfaces.map(({ router }) => router),
    `type ${side.api}`,
    ...(schemes.length > 0 ? [`type ${security}`] : []),
  ];
  const verifiers = schemes.map(
    (name) => `${name === "__proto__" ? '["__proto__"]' : propertyKey(name)}: (_credential) => false,`,
  );
  return [
    `import { ${side.all.length > 0 ? "HttpError, " : ""}serve } from "xidl-trait/runtime";
import ${bracketed("{", imported, "}")} from ${quote(from)};`,
    `const api: ${side.api} = ${block(side.all.map(printMethod), "\n\n")};`,
    schemes.length > 0 &&
      `// Each of these denies everyone, until it checks its credential and returns \`true\`.
const security: ${security} = ${block(verifiers, "\n")};`,
    `${isSplit ? "// Some interfaces have the same routes, so each is served under a prefix of its own.\n" : ""}const router = ${isSplit ? bracketed("[", routers, "]") : routers[0]};
serve(router, { port: Number(process.env.PORT ?? 3000) }).then(({ url }) => console.log(\`listening at \${url}\`));\n`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

function block(members: readonly string[], separator: string): string {
  return members.length === 0 ? "{}" : `{\n  ${members.map(indent).join(`${separator}  `)}\n}`;
}

/** Parameters start with `_`, so that the file passes `noUnusedParameters` as it is. */
function printMethod({ name, operation, expansion }: Method): string {
  const inputs = expansion ? [...argumentNames(expansion), ...(isSecured(operation) ? ["auth"] : [])] : ["request"];
  const parameters = bracketed(
    "(",
    [...inputs, "context"].map((input) => `_${input}`),
    ")",
  );
  const doc = docComment([`${operation.method} ${operation.routes[0].path}`]);
  return `${doc}async ${methodKey(name)}${parameters} {
  throw new HttpError(501, ${quote(`${name} is not implemented`)});
},`;
}
