import type { Schema } from "../../descriptors.js";
import { fromRawJson, isRawJson } from "../../encoding/raw-json.js";
import { type Fields, fieldOf, hasField, isObject, isRecord } from "../../records.js";
import type { Checker } from "../checker.js";
import { InvalidValue } from "../errors.js";
import { kindsOf } from "../kinds.js";
import { asListed, forbids, kindOf, listedBy, possibleParts } from "../schema-object.js";
import { LEFT_OUT, type Path, type Step } from "../step.js";
import type { Transformer } from "../transformer.js";
import type { View } from "../view.js";
import { addAlternatives } from "./alternatives.js";
import { type Branch, branchesOf, discriminatorOf, taggedIndex } from "./branches.js";
import { outgoingCheckers } from "./outgoing-checkers.js";

/** The sender decides which branches match together, and must not be able to fill the memory that way. */
const MOST_STEPS = 1000;

/** A branch, with what shows from an object's top level whether it is meant for that branch. */
interface Candidate extends Branch {
  index: number;
  required: string[];
  /** The property names that the branch itself declares. */
  names: string[];
  /** The branch declares no properties, or explicitly allows additional ones. */
  isOpen: boolean;
  /** The branch forbids a property or an item, at any depth. */
  isClosed: boolean;
  /** The properties that must have one of a list of scalars. */
  tags: { name: string; values: unknown[] }[];
  /** The step for a value that belongs to this branch alone. */
  step: Step | undefined;
}

/** Converts each value of a union with the step of the branch, or the branches, that it belongs to. */
export class BranchChooser {
  readonly #view: View;
  readonly #transformer: Transformer;
  readonly #candidates: Candidate[];
  readonly #discriminator: ReturnType<typeof discriminatorOf>;
  readonly #byKind = new Map<string, Candidate[]>();
  readonly #steps = new Map<string, Step>();

  constructor(view: View, transformer: Transformer) {
    this.#view = view;
    this.#transformer = transformer;
    this.#candidates = branchesOf(view.node).map(toCandidate);
    this.#discriminator = discriminatorOf(view.node);
  }

  run(value: unknown, path: Path): unknown {
    if (isRawJson(value)) return this.run(fromRawJson(value), path) === LEFT_OUT ? LEFT_OUT : value;
    const { engine, mode } = this.#transformer;
    const sameKind = this.#withKindOf(value);
    const tagged = this.#discriminator && this.#candidates[taggedIndex(this.#discriminator, value)];
    const obvious = sameKind.length === 1 ? sameKind[0] : tagged;
    if (obvious) return this.#stepOf(obvious).run(value, path);
    const likely = mode.encodes ? likelyBranches(sameKind, value) : [];
    // Before validation, an object is compared with all branches, so that an invalid property is reported and not dropped.
    if (likely.length === 1 && !(mode.checks && typeof value === "object"))
      return this.#stepOf(likely[0] as Candidate).run(value, path);
    // Each branch may lead to the same parts of the value again.
    const convert = (): unknown =>
      mode.encodes ? this.#encode(value, sameKind, likely, path) : this.#decode(value, sameKind, path);
    return engine.memo.during(() => engine.memo.once(this, value, convert), value);
  }

  /** The branches that allow the kind of a value, or all branches if none does. */
  #withKindOf(value: unknown): Candidate[] {
    const kind = kindOf(value);
    if (!this.#byKind.has(kind))
      this.#byKind.set(
        kind,
        prefer(this.#candidates, ({ node }) => kindsOf(node)?.includes(kind) ?? true),
      );
    return this.#byKind.get(kind) as Candidate[];
  }

  /** A received value belongs to the branches for which it is valid as it is. */
  #decode(value: unknown, sameKind: Candidate[], path: Path): unknown {
    const valid = sameKind.filter((candidate) => candidate.selects(value));
    if (valid.length > 0 && typeof value !== "string" && typeof value !== "object") valid.length = 1;
    const chosen = valid.length > 0 ? preferDeclaring(valid, value) : likelyBranches(sameKind, value);
    return this.#combinedStep(chosen, chosen, []).run(value, path);
  }

  /** A value that is sent may have more than its branch allows, so each branch is tested as if it had filtered the value. */
  #encode(value: unknown, sameKind: Candidate[], likely: Candidate[], path: Path): unknown {
    const { engine, mode } = this.#transformer;
    const { relaxed, typesOnly } = outgoingCheckers(engine);
    const passes = (checker: Checker, { schema }: Candidate, data = value): boolean => checker.of(schema).test(data);
    const valid = likely.filter((it) => passes(relaxed, it));
    const pool = valid.length > 0 ? valid : likely;
    const most = Math.max(...pool.map((it) => declaredNames(value, it).length));
    const declaringMost = pool.filter((it) => declaredNames(value, it).length === most);
    const closed = likely.filter((it) => !valid.includes(it) && it.isClosed && passes(typesOnly, it));
    const encodeAs = (chosen: Candidate[]): unknown => this.#combinedStep(chosen, likely, closed).run(value, path);
    if (valid.length === 0) {
      const result = encodeAs(declaringMost);
      if (mode.checks && result === LEFT_OUT) throw new InvalidValue("fits no branch");
      return result;
    }
    if (typeof value !== "object" || !valid.every((it) => it.isClosed)) return encodeAs(valid);
    const isValid = (result: unknown): boolean => valid.some((it) => passes(relaxed.strict, it, result));
    const larger = mode.checks ? sameKind.filter((it) => !valid.includes(it) && extendsAll(it, valid, value)) : [];
    if (larger.length > 0) {
      // An invalid property must not go missing just because the rest of the value is valid for a smaller branch.
      const whole = encodeAs([...valid, ...larger]);
      if (!isValid(whole)) return whole;
    }
    const result = encodeAs(valid);
    return valid.length === 1 || isValid(result) ? result : encodeAs(declaringMost.slice(0, 1));
  }

  #stepOf(candidate: Candidate): Step {
    candidate.step ??= this.#combinedStep([candidate], [], []);
    return candidate.step;
  }

  /** The step for a value of the `chosen` branches, which resembles the `likely` ones and has the types of the `closed` ones. */
  #combinedStep(chosen: readonly Candidate[], likely: readonly Candidate[], closed: readonly Candidate[]): Step {
    const key = [chosen, likely, closed].map((list) => list.map(({ index }) => index)).join(" ");
    let step = this.#steps.get(key);
    if (!step) {
      const { node, alternatives } = this.#view;
      const notChosen = (list: readonly Candidate[]): Schema[] =>
        this.#transformer.mode.encodes ? list.filter((it) => !chosen.includes(it)).map(({ schema }) => schema) : [];
      step = this.#transformer.stepOf({
        node: node.engine.combine(
          chosen.flatMap((it) => it.node.sources),
          chosen.flatMap((it) => it.node.decided),
        ),
        alternatives: addAlternatives(
          node.engine,
          alternatives,
          { other: notChosen(this.#candidates), similar: notChosen(likely), closed: notChosen(closed) },
          chosen.length > 1 ? node.sources : undefined,
        ),
      });
      if (this.#steps.size < MOST_STEPS) this.#steps.set(key, step);
    }
    return step;
  }
}

function toCandidate(branch: Branch, index: number): Candidate {
  const { engine, parts } = branch.node;
  const ownParts = possibleParts([branch.schema], engine.schemas);
  const names = [...new Set(ownParts.flatMap(({ properties = {} }) => Object.keys(properties)))];
  const isOpen = names.length === 0 || ownParts.some((part) => part.additionalProperties ?? part.patternProperties);
  const tags = parts
    .flatMap(({ properties = {} }) => Object.entries(properties))
    .flatMap(([name, schema]) =>
      engine
        .node(schema)
        .parts.flatMap(listedBy)
        .map((values) => ({ name, values })),
    )
    .filter(({ values }) => values.length > 0 && !values.some(isObject));
  const required = parts.flatMap((part) => part.required ?? []);
  return {
    ...branch,
    index,
    required,
    names,
    isOpen,
    isClosed: engine.reaches(forbids, branch.schema),
    tags,
    step: undefined,
  };
}

/** Returns the candidates that pass a test, or all of them if none does. */
function prefer(candidates: Candidate[], test: (candidate: Candidate) => boolean): Candidate[] {
  const passed = candidates.length > 1 ? candidates.filter(test) : candidates;
  return passed.length > 0 ? passed : candidates;
}

/** The branches that an object is meant for, judging by its tags and its property names. */
function likelyBranches(candidates: Candidate[], value: unknown): Candidate[] {
  if (!isRecord(value)) return candidates;
  const tagged = prefer(candidates, ({ tags }) => tags.every((tag) => agreesWithTag(value, tag)));
  const complete = prefer(tagged, ({ required }) => required.every((name) => hasField(value, name)));
  return preferDeclaring(complete, value);
}

/** Every object is valid for a branch whose properties are all optional, which means nothing if it has none of them. */
function preferDeclaring(candidates: Candidate[], value: unknown): Candidate[] {
  return prefer(candidates, (candidate) => candidate.isOpen || declaredNames(value, candidate).length > 0);
}

function agreesWithTag(object: Fields, { name, values }: Candidate["tags"][number]): boolean {
  const tag = fieldOf(object, name);
  return tag === undefined || isRecord(tag) || values.includes(asListed(tag));
}

/** Whether a branch declares every property of the value that the `smaller` ones declare, and agrees with their tags. */
function extendsAll(candidate: Candidate, smaller: readonly Candidate[], value: unknown): boolean {
  if (!isRecord(value)) return true;
  const shared = smaller.flatMap((it) => declaredNames(value, it));
  return (
    !candidate.isOpen &&
    shared.every((name) => candidate.names.includes(name)) &&
    candidate.tags.every((tag) => !shared.includes(tag.name) || agreesWithTag(value, tag))
  );
}

/** The properties of a value that a branch declares. */
function declaredNames(value: unknown, { names }: Candidate): string[] {
  return names.filter((name) => hasField(value, name));
}
