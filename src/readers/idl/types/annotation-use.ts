import { roundingOf } from "../../../hir/integers.js";
import { isObject } from "../../../hir/json.js";
import type { Annotated, Annotation, Json, JsonObject } from "../../../hir/model.js";
import { suggest } from "../../../source/diagnostics.js";
import { parametersOf } from "../../../vocabulary/idl-annotations.js";
import type { Token } from "../syntax/token.js";
import type { AnnotationNode, Expression } from "../syntax/tree.js";
import type { Scope } from "./context.js";
import { evaluate, toJson } from "./values.js";

const isText = (value: Json): value is string => typeof value === "string";

/** One of our annotations, with its arguments bound to its parameters. A getter reports an argument of the wrong sort. */
export class Use {
  readonly name: string;
  readonly at: Token;
  readonly scope: Scope;
  /** The positional arguments of an annotation that takes any number of them. */
  readonly list: Expression[] = [];
  readonly #bound = new Map<string, Expression>();
  readonly #first: string;

  constructor(name: string, node: AnnotationNode, scope: Scope) {
    this.name = name;
    this.at = node.at;
    this.scope = scope;
    const parameters = parametersOf(name);
    const named = parameters.filter((parameter) => parameter !== "...");
    const usage =
      named.length > 0 ? `it takes ${named.map((parameter) => `\`${parameter}\``).join(", ")}` : "remove it";
    this.#first = parameters[0] ?? "";
    node.arguments.forEach(({ name: key, value }, index) => {
      const parameter =
        key?.text === "value" && !named.includes("value")
          ? this.#first
          : (key?.text ?? (this.#first === "..." ? "..." : parameters[index]));
      if (parameter === "...") this.list.push(value);
      else if (!parameter)
        this.fail(`@${name} takes ${named.length === 0 ? "no" : "no further"} argument`, usage, value.at);
      else if (!named.includes(parameter))
        this.fail(`@${name} has no parameter \`${parameter}\``, suggest(parameter, named, usage), key);
      else if (this.#bound.has(parameter)) this.fail(`\`${parameter}\` is given twice`, "remove one", value.at);
      else this.#bound.set(parameter, value);
    });
  }

  get(parameter = this.#first): Expression | undefined {
    return this.#bound.get(parameter);
  }

  /** The same, for an argument that must be there. */
  need(parameter = this.#first): Expression | undefined {
    return (
      this.get(parameter) ??
      this.fail(
        `@${this.name} needs ${parameter === "value" ? "a value" : `its \`${parameter}\``}`,
        `write @${this.name}(${parameter === "value" ? "" : `${parameter} = `}…)`,
      )
    );
  }

  json(expression: Expression | undefined): Json | undefined {
    const value = expression && evaluate(expression, this.scope);
    const rounding = typeof value === "bigint" && roundingOf(value, /(min|max|range)$/.test(this.name));
    if (expression && rounding)
      this.scope.context.reporter.warning("rounded-integer", rounding.message, expression.at, { help: rounding.help });
    return value === undefined ? undefined : toJson(value);
  }

  checked<T extends Json>(
    expression: Expression | undefined,
    fits: (value: Json) => value is T,
    expected: string,
  ): T | undefined {
    const value = this.json(expression);
    return value === undefined || fits(value)
      ? value
      : this.fail(`@${this.name} takes ${expected} here`, `write ${expected}`, expression?.at);
  }

  text(expression: Expression | undefined): string | undefined {
    return this.checked(expression, isText, "a string");
  }

  /** One string, or a list of them. */
  texts(expression: Expression | undefined): string[] {
    const fits = (value: Json): value is string | string[] => [value].flat().every((item) => typeof item === "string");
    return [this.checked(expression, fits, "strings") ?? []].flat();
  }

  number(expression: Expression | undefined): number | undefined {
    return this.checked(expression, (value) => typeof value === "number", "a number");
  }

  flag(expression: Expression | undefined): boolean | undefined {
    return this.checked(expression, (value) => typeof value === "boolean", "TRUE or FALSE");
  }

  object(expression: Expression | undefined): JsonObject | undefined {
    return this.checked(expression, isObject, "an object");
  }

  /** The `extras` and `annotations` arguments, for what has no place of its own to be annotated at. */
  annotated(): Annotated {
    const isList = (value: Json): value is JsonObject[] =>
      Array.isArray(value) && value.every((item) => isObject(item) && typeof item.name === "string");
    const annotations = this.checked(this.get("annotations"), isList, "a list of annotations") as
      | Annotation[]
      | undefined;
    return { extras: this.object(this.get("extras")), annotations };
  }

  fail(message: string, help: string, at: Token = this.at, code = "bad-argument"): undefined {
    this.scope.context.reporter.error(code, message, at, { help });
  }
}
