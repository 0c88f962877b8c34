import { groupBy } from "../../hir/json.js";
import type { Group, Hir, Operation } from "../../hir/model.js";
import { capitalize, localName } from "../../hir/names.js";
import { ancestorsOf } from "../../hir/operations.js";
import { allOperations } from "../../hir/walk.js";
import type { Contract } from "../../runtime/core/descriptors.js";
import { describeOperation, describeScheme } from "../../wire/describe.js";
import { type Expansion, expand } from "../../wire/expanded.js";
import { methodNames, valueName } from "../../wire/names.js";
import { toWire, type WireOperation } from "../../wire/operations.js";
import { RuntimeSchemas } from "../../wire/schemas.js";
import { Views } from "../../wire/views/index.js";
import type { TargetOptions } from "../target.js";
import { NamedTypes } from "../typescript/declarations.js";
import { Symbols, typeName, withSuffix } from "../typescript/symbols.js";

export interface Method {
  name: string;
  operation: WireOperation;
  /** The tag or interface that declares it. */
  group: Group;
  expansion: Expansion | undefined;
  /** The names of its types: what a handler gets, what a caller gives, and what a handler returns. */
  request: string;
  args: string;
  response: string;
}

/** An interface of methods, with its router. */
export interface Surface {
  /** What its names are made of. */
  stem: string;
  api: string;
  router: string;
  description: string | undefined;
  /** The interfaces that it extends. */
  bases: Surface[];
  own: Method[];
  /** Its own and its inherited methods. */
  all: Method[];
}

/** The requests that go one way: to the API, or from it as webhooks. */
export interface Side extends Surface {
  groups: Surface[];
  client: string;
  routerOptions: string;
  /** The name of its descriptors in `schemas.ts`. */
  contractName: "contract" | "webhooks";
  operations: Contract["operations"];
}

/** A group as its own client has it. */
export interface Part {
  client: string;
  /** The names of its descriptors in `schemas.ts`: all that its client needs, and its own operations. */
  contractName: string;
  operationsName: string;
  surface: Surface;
}

/** Everything that the files of a module say, with every name settled. */
export interface Plan {
  hir: Hir;
  options: TargetOptions;
  types: NamedTypes;
  /** Has every exported name already. A file claims the names of its private declarations from it. */
  symbols: Symbols;
  sides: [Side, ...Side[]];
  /** None where no client is written. */
  parts: Part[];
  security: string;
  auth: string;
  docsRouter: string;
  shared: Omit<Contract, "operations">;
}

export function planModule(hir: Hir, options: TargetOptions): Plan {
  const views = new Views(hir, options);
  const wires = toWire(allOperations(hir), views);
  const symbols = new Symbols();
  const module = typeName(options.name);
  const stems = hir.webhooks.length > 0 ? [module, `${module}Webhooks`] : [module];
  const heads = stems.map((stem) => ({
    stem,
    api: symbols.claim(withSuffix(stem, "Api")),
    router: symbols.claim(`create${withSuffix(stem, "Router")}`),
    client: symbols.claim(withSuffix(stem, "Client")),
    routerOptions: symbols.claim(`${withSuffix(stem, "Router")}Options`),
  }));
  const types = new NamedTypes(hir, views, symbols, options.int64 === "bigint");
  const [security = "", auth = ""] = ["Security", "Auth"].map((role) =>
    symbols.claim(`${module}${role}`, `${module}${role}Options`),
  );
  const schemas = new RuntimeSchemas(views.table, (name) => types.nameOf(name), options.server);

  const sides = heads.map((head, index): Side => {
    const groups: Group[] = index === 0 ? hir.groups : [{ name: "", operations: hir.webhooks }];
    const names = methodNames(groups);
    const methods = new Map<Operation, Method>();
    for (const [source, group] of groups.flatMap((it) => it.operations.map((one) => [one, it] as const))) {
      const [name, operation] = [names.get(source) as string, wires.get(source) as WireOperation];
      const [request = "", args = "", response = ""] = ["Request", "Args", "Response"].map((role) =>
        symbols.claim(`${capitalize(name)}${role}`, `${capitalize(name)}Operation${role}`),
      );
      methods.set(source, {
        name,
        operation,
        group,
        expansion: options.style === "expanded" ? expand(operation) : undefined,
        request,
        args,
        response,
      });
    }
    const all = [...methods.values()];
    const surfaces = planGroups(groups, methods, head.api, symbols);
    const grouped = new Set(surfaces.flatMap((surface) => surface.own));
    return {
      ...head,
      description:
        index === 0
          ? (hir.info.description ?? hir.info.title)
          : `The webhooks and callbacks that ${hir.info.title} sends.`,
      bases: surfaces,
      own: all.filter((method) => !grouped.has(method)),
      all,
      groups: surfaces,
      contractName: index === 0 ? "contract" : "webhooks",
      operations: Object.fromEntries(
        all.map(({ name, operation, expansion }) => [name, describeOperation(operation, name, schemas, expansion)]),
      ),
    };
  });
  const shared = {
    int64: options.int64 === "bigint" ? options.int64 : undefined,
    dates: options.dates === "date" ? options.dates : undefined,
    securitySchemes: Object.fromEntries(hir.securitySchemes.map((scheme) => [scheme.name, describeScheme(scheme)])),
    schemas: schemas.referenced(),
  };
  const parts = (sides[0]?.groups ?? []).map((surface): Part => {
    const client = symbols.claim(withSuffix(surface.stem, "Client"), `${surface.stem}GroupClient`);
    const stem = valueName(client.replace(/Client$/, ""), "group");
    return {
      client,
      contractName: symbols.claim(`${stem}Contract`),
      operationsName: symbols.claim(`${stem}Operations`),
      surface,
    };
  });
  for (const response of [...wires.values()].flatMap(({ responses }) => responses)) {
    if (/^[123]/.test(response.status)) continue;
    for (const content of response.content) content.type &&= types.nameFailure(content.type, response);
  }
  if (options.validators) types.addAllInputs();
  return {
    hir,
    options,
    types,
    symbols,
    sides: sides as Plan["sides"],
    parts: options.client ? parts : [],
    security,
    auth,
    docsRouter: symbols.claim(`create${module}DocsRouter`, `create${module}DocsPageRouter`),
    shared,
  };
}

function planGroups(
  all: readonly Group[],
  methods: ReadonlyMap<Operation, Method>,
  moduleApi: string,
  symbols: Symbols,
): Surface[] {
  const methodsOf = (group: Group): Method[] => group.operations.flatMap((operation) => methods.get(operation) ?? []);
  const inheritedBy = (group: Group): Method[] => ancestorsOf(group, all).flatMap(methodsOf);
  const groups = all.filter((group) => group.name !== "" && group.operations.length + inheritedBy(group).length > 0);
  const [first] = groups;
  const isModule =
    groups.length === 1 &&
    first?.operations.length === methods.size &&
    withSuffix(typeName(localName(first)), "Api") === moduleApi;
  if (isModule) return [];
  const namesakes = groupBy(groups, (group) => typeName(localName(group)));
  const surfaces = new Map<string, Surface>();
  for (const group of groups) {
    const short = typeName(localName(group));
    const stem = namesakes.get(short)?.length === 1 ? short : typeName(group.name);
    const own = methodsOf(group);
    const spare = `${stem.replace(/Api$/, "")}Group`;
    surfaces.set(group.name, {
      stem,
      api: symbols.claim(withSuffix(stem, "Api"), `${spare}Api`),
      router: symbols.claim(`create${withSuffix(stem, "Router")}`, `create${spare}Router`),
      description: group.description,
      bases: [],
      own,
      all: [...inheritedBy(group), ...own],
    });
  }
  for (const group of groups)
    surfaces.get(group.name)?.bases.push(...(group.extends ?? []).flatMap((name) => surfaces.get(name) ?? []));
  return [...surfaces.values()];
}
