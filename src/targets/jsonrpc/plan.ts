import { groupBy, nonEmpty } from "../../hir/json.js";
import { lineageOf } from "../../hir/lineage.js";
import type { Group, Hir, Operation } from "../../hir/model.js";
import { capitalize, localName } from "../../hir/names.js";
import { admitsAnyone } from "../../hir/operations.js";
import { objectOf } from "../../hir/type-table.js";
import type { MethodDescriptor } from "../../runtime/jsonrpc/descriptors.js";
import { scopesByScheme } from "../../vocabulary/openapi.js";
import { methodNames, valueName } from "../../wire/names.js";
import { RuntimeSchemas } from "../../wire/schemas.js";
import { Views } from "../../wire/views/index.js";
import type { TargetOptions } from "../target.js";
import { NamedTypes } from "../typescript/declarations.js";
import { Symbols, typeName, withSuffix } from "../typescript/symbols.js";
import { type Call, toCall } from "./call.js";

export interface Method extends Call {
  operation: Operation;
  paramsType: string;
  errorType: string;
  descriptor: MethodDescriptor;
}

/** One interface, under the names that it has in TypeScript. */
export interface Service {
  api: string;
  server: string;
  client: string;
  /** The constant that has its descriptors. */
  constant: string;
  description: string | undefined;
  /** Inherited methods, then its own, by name. */
  methods: Map<string, Method>;
}

export interface Plan {
  types: NamedTypes;
  methods: Method[];
  services: Service[];
  schemas: { constant: string; value: object };
}

/** What the file passes on from the runtime, for the server and for the client. */
export const REEXPORTS = { server: ["RpcError"], client: ["Connection", "ConnectionError", "connect", "RpcError"] };

export function planModule(hir: Hir, options: TargetOptions): Plan {
  const views = new Views(hir, options);
  const calls = [...methodNames(hir.groups)].map(([operation, name]) => ({
    operation,
    name,
    call: toCall(operation, views),
  }));
  const symbols = new Symbols();
  for (const name of REEXPORTS.client) symbols.claim(name);
  const operationsOf = (group: Group): Operation[] =>
    lineageOf(group, hir.groups).flatMap(({ operations }) => operations);
  const groups = hir.groups.filter((group) => operationsOf(group).length > 0);
  const shortName = (group: Group): string => typeName(localName(group) || options.name);
  const namesakes = groupBy(groups, shortName);
  const heads = groups.map((group) => {
    const stem =
      namesakes.get(shortName(group))?.length === 1 ? shortName(group) : typeName(group.name || options.name);
    return {
      group,
      stem,
      api: symbols.claim(withSuffix(stem, "Api")),
      server: symbols.claim(`create${withSuffix(stem, "Server")}`),
      client: symbols.claim(withSuffix(stem, "Client")),
    };
  });
  const types = new NamedTypes(hir, views, symbols, options.int64 === "bigint");
  const schemas = new RuntimeSchemas(views.table, (name) => types.nameOf(name));
  const methods = new Map(
    calls.map(({ operation, name, call }): [Operation, Method] => {
      const claim = (role: string): string => symbols.claim(capitalize(name) + role, `${capitalize(name)}Call${role}`);
      const descriptor = describe(operation, call, schemas);
      return [operation, { ...call, operation, paramsType: claim("Params"), errorType: claim("Error"), descriptor }];
    }),
  );
  const methodOf = (operation: Operation): Method => methods.get(operation) as Method;
  const plan: Plan = {
    types,
    methods: hir.groups.flatMap((group) => group.operations.map(methodOf)),
    services: heads.map(({ group, stem, ...head }) => {
      const operations = operationsOf(group);
      const names = methodNames([{ ...group, operations }]);
      return {
        ...head,
        constant: symbols.claim(`${valueName(stem, "api")}Service`),
        description: group.description,
        methods: new Map(operations.map((operation) => [names.get(operation) as string, methodOf(operation)])),
      };
    }),
    schemas: { constant: symbols.claim("schemas"), value: schemas.referenced() },
  };
  for (const error of calls.flatMap(({ call }) => call.errors)) error.data &&= types.nameFailure(error.data, error);
  if (options.validators) types.addAllInputs();
  return plan;
}

function describe({ id, security }: Operation, call: Call, schemas: RuntimeSchemas): MethodDescriptor {
  const errors = call.errors.flatMap(({ status, data }) => (data ? [[status, schemas.of(data)] as const] : []));
  const isOpen = admitsAnyone(security);
  return {
    method: id,
    names: nonEmpty(call.params.map(({ name }) => name)),
    params: call.params.length > 0 ? schemas.of(objectOf(call.params)) : undefined,
    defaults: nonEmpty(call.defaults),
    result: call.result && schemas.of(call.result),
    errors: nonEmpty(Object.fromEntries(errors)),
    security: isOpen ? undefined : security.map(scopesByScheme),
  };
}
