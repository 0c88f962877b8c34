import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../hir/json.js";
import type { Group, Operation } from "../../hir/model.js";
import { isIdentifier, qualify, toIdentifier, UniqueNames } from "../../hir/names.js";
import { ancestorsOf } from "../../hir/operations.js";
import { foldAttribute, planMethod, printMethod } from "./methods.js";
import type { Home } from "./names.js";
import type { Responses } from "./responses.js";
import type { Security } from "./security.js";
import { block, identifier, joined, literal } from "./text.js";
import type { Definition, Writer } from "./writer.js";

/** Writes groups as interfaces. */
export class Interfaces {
  /** Whether a method's name alone is its id: so it is if that spares more annotations. */
  readonly plainIds: boolean;
  readonly #writer: Writer;
  readonly #security: Security;
  readonly #responses: Responses;
  readonly #methodNames = new Map<Operation, string>();

  constructor(security: Security, responses: Responses, writer: Writer) {
    this.#writer = writer;
    this.#security = security;
    this.#responses = responses;
    const { groups, webhooks } = writer.hir;
    for (const group of groups) this.#nameMethods(group.operations, ancestorsOf(group, groups));
    this.#nameMethods(webhooks, []);
    const count = (idOf: (group: string, name: string) => string): number =>
      groups.flatMap(({ name, operations }) =>
        operations.filter((it) => it.id === idOf(name, this.#methodNames.get(it) ?? "")),
      ).length;
    this.plainIds = count((_, name) => name) > count(qualify);
  }

  /** `nested` has the types and constants that interfaces declare. */
  write(nested: readonly Definition[]): Definition[] {
    const { hir, names } = this.#writer;
    const held = groupBy(nested, ({ scope }) => scope);
    const written = hir.groups.map((group) =>
      this.#define(group, names.groups.get(group.name) as Home, held.get(names.scopeOf(group)) ?? []),
    );
    if (hir.webhooks.length === 0) return written;
    return [
      ...written,
      this.#define(
        { name: "", operations: hir.webhooks },
        { scope: "", name: names.make("Webhooks", "Outgoing webhooks") },
        [],
      ),
    ];
  }

  #nameMethods(operations: readonly Operation[], ancestors: readonly Group[]): void {
    const unique = new UniqueNames(
      ancestors.flatMap((base) => base.operations.map(({ name }) => toIdentifier(name))),
      "_",
    );
    for (const isExact of [true, false]) {
      for (const operation of operations.filter(({ name }) => isIdentifier(name) === isExact)) {
        const near = toIdentifier(operation.name, "call");
        // The reader would take a method that ends its id for the operation's name.
        const isMisleading = !isExact && operation.id.endsWith(`.${near}`);
        this.#methodNames.set(operation, unique.claim(isMisleading ? `call_${near}` : near));
      }
    }
  }

  #define(group: Group, { scope, name }: Home, nested: readonly Definition[]): Definition {
    const writer = this.#writer;
    const defaults = this.#defaults(group);
    const planned = group.operations.map((operation) => {
      const method = this.#methodNames.get(operation) ?? "";
      const usualId = this.plainIds || operation.trigger ? method : qualify(group.name, method);
      const standing = { name: method, usualId, policyMarks: this.#policies(operation, defaults) };
      return writer.within(qualify(scope, name), () => planMethod(operation, standing, this.#responses, writer));
    });
    const body = nested.map(({ text }) => text);
    for (let index = 0; index < planned.length; ) {
      const next = planned.slice(index, index + 3);
      const attribute = foldAttribute(
        next.map(({ result }) => result),
        writer,
      );
      for (const { before, result } of next.slice(0, attribute?.count ?? 1)) {
        body.push(...before.map(({ text }) => text), ...(attribute ? [] : [printMethod(result)]));
        index++;
      }
      if (attribute) body.push(attribute.text);
    }
    const bases = (group.extends ?? []).map((base) => writer.names.refer(writer.names.groups.get(base) as Home, scope));
    const marks = [
      ...writer.doc(group.description),
      ...(group.name === ""
        ? [writer.mark("untagged")]
        : group.name === qualify(scope, name)
          ? []
          : writer.valued("tag", group.name)),
      ...(defaults.security ?? []),
      ...(defaults.cors ?? []),
      ...writer.annotated(group),
    ];
    return {
      scope,
      text: block(
        marks,
        `interface ${identifier(name)}${bases.length > 0 ? ` : ${bases.join(", ")}` : ""}`,
        joined(body),
      ),
    };
  }

  /** What most of a group's methods say is said once, on the interface; not where other interfaces would inherit it. */
  #defaults(group: Group): { security?: string[]; cors?: string[] } {
    const { hir } = this.#writer;
    const { operations } = group;
    if (group.extends || hir.groups.some((other) => other.extends?.includes(group.name)) || operations[0]?.trigger)
      return {};
    const commonest = (marksOf: (operation: Operation) => string[]): string[][] =>
      [...groupBy(operations.map(marksOf), (marks) => marks.join()).values()].reduce<string[][]>(
        (a, b) => (b.length > a.length ? b : a),
        [],
      );
    const security = commonest((operation) => this.#securityMarks(operation));
    const cors = commonest((operation) => this.#corsMarks(operation));
    const usual = this.#security.marks(hir.security);
    const usualCount = operations.filter((operation) =>
      isDeepStrictEqual(this.#securityMarks(operation), usual),
    ).length;
    return {
      security: security.length > usualCount + 1 ? security[0] : undefined,
      cors: cors.length === operations.length ? cors[0] : undefined,
    };
  }

  #policies(operation: Operation, defaults: { security?: string[]; cors?: string[] }): string[] {
    const { security, realm, trigger } = operation;
    const own = this.#securityMarks(operation);
    const usual =
      defaults.security ?? this.#security.marks(trigger?.operation === undefined ? this.#writer.hir.security : []);
    return [
      ...(isDeepStrictEqual(own, usual) ? [] : own),
      ...this.#writer.valued("realm", this.#security.takesRealm(security) ? undefined : realm),
      ...(defaults.cors ? [] : this.#corsMarks(operation)),
    ];
  }

  #securityMarks({ security, realm }: Operation): string[] {
    return this.#security.marks(security, realm);
  }

  #corsMarks({ cors }: Operation): string[] {
    return cors ? [this.#writer.mark("cors", ...(cors.origins ?? []).map((origin) => literal(origin)))] : [];
  }
}
