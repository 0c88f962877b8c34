import { compact, nonEmpty } from "../../../hir/json.js";
import type { Annotated, Annotation, AnnotationArgument, Json, JsonObject } from "../../../hir/model.js";
import { isGuarding, ownName, slipOf } from "../../../vocabulary/idl-slips.js";
import { X } from "../../../vocabulary/openapi.js";
import type { AnnotationNode, Decorated } from "../syntax/tree.js";
import { Use } from "./annotation-use.js";
import type { Scope } from "./context.js";
import { evaluate, toJson } from "./values.js";

interface Held {
  node: AnnotationNode;
  scope: Scope;
  /** Its name in our vocabulary, if it is one of ours. */
  ours: string | undefined;
}

/** The annotations on one thing. Each stage takes those that it knows; `rest` then accounts for all others. */
export class Annotations {
  #held: Held[] = [];
  #doc: string | undefined;

  constructor(decorated: Decorated, scope: Scope) {
    this.add(decorated, scope);
  }

  /** Adds those of another place, as a shared parameter's. */
  add({ doc, annotations }: Decorated, scope: Scope): void {
    this.#doc ??= doc;
    for (const node of annotations)
      this.#held.push({ node, scope, ours: ownName(node.name, scope.context.ownAnnotations) });
  }

  get isEmpty(): boolean {
    return this.#held.length === 0 && this.#doc === undefined;
  }

  /** The names of those of ours that are left. */
  get names(): string[] {
    return this.#held.flatMap(({ ours }) => ours ?? []);
  }

  takeAll(...names: readonly string[]): Use[] {
    const isWanted = ({ ours }: Held): boolean => ours !== undefined && names.includes(ours);
    if (!this.#held.some(isWanted)) return [];
    const uses = this.#held.filter(isWanted).map(({ ours = "", node, scope }) => new Use(ours, node, scope));
    this.#held = this.#held.filter((held) => !isWanted(held));
    return uses;
  }

  /** An annotation that may stand only once, under any of its names. */
  take(...names: readonly string[]): Use | undefined {
    const [first, ...others] = this.takeAll(...names);
    for (const { name, at, scope } of others) {
      const details = { help: "remove one of them", related: { message: "first given here", at: first?.at ?? at } };
      scope.context.reporter.error("duplicate-annotation", `@${name} is given twice`, at, details);
    }
    return first;
  }

  /** `@name` alone is true. */
  flag(name: string): boolean | undefined {
    const use = this.take(name);
    return use && (use.flag(use.get()) ?? true);
  }

  text(...names: readonly string[]): string | undefined {
    const use = this.take(...names);
    return use?.text(use.need());
  }

  doc(): string | undefined {
    const comment = this.#doc;
    this.#doc = undefined;
    const stated = this.text("doc");
    return comment !== undefined && stated !== undefined ? `${comment}\n${stated}` : (comment ?? stated);
  }

  /** Repeated annotations of a name and a value, as one object. */
  pairs(...names: readonly string[]): JsonObject | undefined {
    const entries = this.takeAll(...names).flatMap((use): [string, Json][] => {
      const [name, value] = [use.text(use.need("name")), use.json(use.need("value"))];
      if (use.name === "extension" && name?.startsWith("x-") === false)
        use.fail("the name of an extension starts with `x-`", `write "x-${name}", or use @raw`, use.get("name")?.at);
      else if (name?.startsWith("x-xidl-") && name !== X.deprecated && name !== X.segments)
        use.scope.context.reporter.warning("reserved-extension", `\`${name}\` has no effect here`, use.at, {
          help: "use the annotation that it stands for",
        });
      return name === undefined || value === undefined ? [] : [[name, value]];
    });
    return nonEmpty(Object.fromEntries(entries));
  }

  annotated(where: string): Annotated {
    return { extras: this.pairs("extension", "raw"), annotations: this.rest(where) };
  }

  /** Takes the unknown annotations, which are kept for plugins. */
  unknown(): Annotation[] | undefined {
    const unknown = this.#held.filter(({ ours }) => ours === undefined);
    this.#held = this.#held.filter(({ ours }) => ours !== undefined);
    for (const held of unknown) checkSpelling(held);
    return nonEmpty(unknown.map(keep));
  }

  /** The same, once all else is taken: one of ours that is left does not belong on `where`. */
  rest(where: string): Annotation[] | undefined {
    if (this.#held.length === 0) return undefined;
    const unknown = this.unknown();
    for (const { ours = "", node, scope } of this.#held.splice(0)) {
      const { reporter } = scope.context;
      if (ours === "upgrade")
        reporter.error("unsupported", "@upgrade is not supported", node.at, {
          help: "use @bidi_stream for a WebSocket",
        });
      else
        reporter[isGuarding(ours) ? "error" : "warning"](
          "misplaced-annotation",
          `@${ours} has no effect on ${where}`,
          node.at,
          { help: "move or remove it" },
        );
    }
    return unknown;
  }

  /** Like `rest`, where there is no room for unknown annotations. */
  finish(where: string): void {
    const unknown = this.#held.filter(({ ours }) => ours === undefined);
    this.rest(where);
    for (const { node, scope } of unknown)
      scope.context.reporter.warning("misplaced-annotation", `@${node.name} is not kept on ${where}`, node.at, {
        help: "move or remove it",
      });
  }
}

function checkSpelling({ node: { name, at }, scope: { context } }: Held): void {
  const local = name.replace(/^.*::/, "");
  const slip = context.ownAnnotations.has(local) ? undefined : slipOf(name);
  const help = `did you mean @${slip?.meant}? If not, declare it: \`@annotation ${local} {};\``;
  if (slip)
    context.reporter[slip.severity]("misspelt-annotation", `@${name} is unknown, and looks like a slip`, at, { help });
}

function keep({ node, scope }: Held): Annotation {
  const list = node.arguments.map(({ name, value }): AnnotationArgument => {
    if (value.kind === "name" && value.at.text !== "null") return compact({ name: name?.text, symbol: value.at.text });
    return compact({ name: name?.text, value: toJson(evaluate(value, scope, true) ?? null) });
  });
  return compact({ name: node.name, arguments: nonEmpty(list) });
}
