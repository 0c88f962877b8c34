import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../hir/json.js";
import type { Type } from "../hir/model.js";
import { DESCRIPTIVE_FIELDS, hasOnly, refTo } from "../hir/type-table.js";
import { referencesOf } from "../hir/walk.js";
import { changed, combine, compareDeprecation, type Effect, type Finding, type Setting, within } from "./finding.js";
import { compareForms, type Inner, type PlacedFinding, type Position, type Step } from "./form-step.js";
import { type Form, type Forms, isInteger, isUntyped, type Kind, valuesOf } from "./forms.js";
import type { ChangeId } from "./ids.js";
import { countRivals } from "./objects.js";
import { asWritten, isNullMoot, respell, type Spelling } from "./spelling.js";
import { either, inParts, type Side, type Spot, spotsAt } from "./spots.js";
import { branchOf, pairVariants } from "./variants.js";

export interface Comparing {
  sides: readonly [old: Forms, next: Forms];
  /** All findings in a step and further in. Without it, no variant is looked for in the others. */
  findingsOf?: (step: Step) => Finding[];
}

const HERE: Position = { path: "" };

/** To look for a variant in the others takes a comparison with each. */
const MOST_VARIANT_PAIRS = 40_000;

/** Compares one level of two types, and lists what lies inside them. */
export class TypeStep implements Step {
  readonly findings: PlacedFinding[] = [];
  readonly inner: Inner[] = [];
  readonly #forms: Record<Side, Forms>;
  readonly #types: Record<Side, readonly Type[]>;
  readonly #spelling: Spelling;
  readonly #findingsOf: Comparing["findingsOf"];

  constructor({ sides, findingsOf }: Comparing, old: readonly Type[], next: readonly Type[], spelling: Spelling) {
    this.#forms = { old: sides[0], new: sides[1] };
    this.#types = { old, new: next };
    this.#spelling = spelling;
    this.#findingsOf = findingsOf;
    const [before, after] = [sides[0].of(old), sides[1].of(next)];
    if (!before || !after) this.#asWritten(old, next);
    else if (isNullMoot(before, after, spelling)) this.#kinds(nonNull(before), nonNull(after));
    else this.#kinds(before, after);
    this.#descriptions();
  }

  #add(at: Position, findings: readonly Finding[]): void {
    this.#take({ findings: findings.map((finding) => ({ ...finding, ...at })), inner: [] });
  }

  #take({ findings, inner }: Step): void {
    for (const finding of findings) this.findings.push(within(finding, spotsAt("new", this.#types.new[0])));
    for (const types of inner) this.inner.push(types);
  }

  #parts(side: Side): Type[] {
    return this.#types[side].flatMap((type) => this.#forms[side].table.parts(type));
  }

  /** What is said of the value whatever its kind. */
  #descriptions(): void {
    const [old, next] = [this.#parts("old"), this.#parts("new")];
    const values = <K extends keyof Type>(key: K): [Type[K] | undefined, Type[K] | undefined] => [
      old.find((part) => part[key] !== undefined)?.[key],
      next.find((part) => part[key] !== undefined)?.[key],
    ];
    const setting = (id: ChangeId, what: string, key: keyof Type): Setting => ({
      id,
      what,
      where: inParts(old, next, key),
    });
    const [had, has] = values("default");
    // Whoever leaves the value out gets something else than before.
    if (!isDeepStrictEqual(asWritten(had, this.#spelling), asWritten(has, this.#spelling)))
      this.#add(HERE, changed(setting("default-changed", "the default", "default"), had, has, "narrower"));
    this.#add(HERE, compareDeprecation(inParts(old, next, "deprecated"), ...values("deprecated")));
    for (const finding of changed(setting("xml-changed", "the XML layout", "xml"), ...values("xml"), "other"))
      this.#add(HERE, [{ ...finding, xml: true }]);
  }

  #asWritten(old: readonly Type[], next: readonly Type[]): void {
    const message = "it changed, and has too many variants to compare";
    if (!isDeepStrictEqual(old, next))
      return this.#add(HERE, [{ id: "large-union-changed", effect: "other", message, spots: [] }]);
    for (const name of new Set(old.flatMap(referencesOf))) {
      const declared = (side: Side): Type[] => [this.#forms[side].table.get(name) ?? refTo(name)];
      const types = { old: declared("old"), next: declared("new") };
      this.inner.push({ ...HERE, ...types, doubt: "opaque", spelling: this.#spelling });
    }
  }

  #kinds(old: readonly Form[], next: readonly Form[]): void {
    const [before, after] = [groupBy(old, ({ kind }) => kind), groupBy(next, ({ kind }) => kind)];
    const lone = [...old.filter(({ kind }) => !after.has(kind)), ...next.filter(({ kind }) => !before.has(kind))];
    if (lone.length > 0) {
      const { effect, steps } = this.#loneKinds(before, after);
      const message = `the type changed from ${describe(old)} to ${describe(next)}`;
      this.#add(HERE, [{ id: "type-changed", effect, message, spots: this.#spotsOfKind(lone) }]);
      // All that a type says follows from its having become one, or none.
      if ((isBlank(old) || isBlank(next)) && effect !== "neutral") return;
      for (const step of steps) this.#take(step);
    }
    for (const [kind, variants] of before) this.#variants(variants, after.get(kind) ?? []);
  }

  /** What the kinds that one side alone has come to. As text, one may live on in another kind of the other side. */
  #loneKinds(before: Map<Kind, Form[]>, after: Map<Kind, Form[]>): { effect: Effect; steps: Step[] } {
    const effects: Effect[] = [];
    const steps: Step[] = [];
    const explained = new Set<Form>();
    const pending = (["old", "new"] as const).flatMap((side) => {
      const [own, others] = [either(side, before, after), either(side, after, before)];
      const targets = [...others.values()].flatMap((group) => (group.length === 1 ? group : []));
      const lone = [...own].flatMap(([kind, group]) => (others.has(kind) ? [] : group));
      return lone.map((form) => ({ side, form, own, targets }));
    });
    // A listed string may be a number, where any number is a string: the narrower reading goes first.
    pending.sort((a, b) => Number(b.form.kind === "string") - Number(a.form.kind === "string"));
    for (const { side, form, own, targets } of pending) {
      if (explained.has(form) || (side === "new" && form.kind === "null")) continue;
      for (const target of targets) {
        const twin = respell(form, this.#types[side], target, this.#spelling);
        if (!twin) continue;
        const step = compareForms(HERE, either(side, twin, target), either(side, target, twin), this.#spelling);
        const isListed = valuesOf(twin) !== undefined && valuesOf(target) !== undefined;
        const room = either<Effect>(side, "wider", "narrower");
        const effect = isListed || own.has(target.kind) ? "neutral" : room;
        // That the other kind has room for more is said once, as the change of type.
        const isNews = ({ id, effect }: Finding): boolean =>
          effect !== room || (isListed && id.startsWith("enum-value"));
        steps.push({ ...step, findings: step.findings.filter(isNews) });
        effects.push(effect);
        explained.add(form).add(target);
        break;
      }
    }
    for (const { side, form } of pending) if (!explained.has(form)) effects.push(either(side, "narrower", "wider"));
    return { effect: combine(effects), steps };
  }

  #spotsOfKind(lone: readonly Form[]): Spot[] {
    const keywords = [...(lone.every(({ kind }) => kind === "null") ? ["nullable"] : []), "type", "oneOf", "anyOf"];
    return keywords.flatMap((key) => this.#parts("new").map((node): Spot => ({ side: "new", node, keys: [key] })));
  }

  #variants(old: readonly Form[], next: readonly Form[]): void {
    const [first, second] = [old[0], next[0]];
    if (!first || !second) return;
    if (old.length + next.length === 2) return this.#take(compareForms(HERE, first, second, this.#spelling));
    const all = { old, new: next };
    const rivals = (side: Side, form?: Form): number => (form ? countRivals(form, all[side], this.#forms[side]) : 0);
    for (const [before, after] of pairVariants(old, next)) {
      const [side, form] = after ? (["new", after] as const) : (["old", before] as const);
      const path = `<${form.name ?? form.tag ?? `${form.kind} ${all[side].indexOf(form) + 1}`}>`;
      const [had, has] = [rivals("old", before), rivals("new", after)];
      const at: Position = { path, doubt: had + has > 0 ? "overlap" : undefined };
      if (!before || !after) {
        const other = either<Side>(side, "new", "old");
        const isSought = !at.doubt && form.tag === undefined && old.length * next.length <= MOST_VARIANT_PAIRS;
        const homes = isSought ? all[other].filter((it) => rivals(other, it) === 0) : [];
        this.#add(at, this.#loneVariant(side, form, homes));
        continue;
      }
      this.#take(compareForms(at, before, after, this.#spelling));
      if (had === has) continue;
      const message = `a value that fits several variants is now ${has > had ? "refused" : "allowed"}`;
      const spots = inParts(before.parts, after.parts, "oneOf", "anyOf")("new");
      this.#add(HERE, [{ id: "overlap-changed", effect: has > had ? "narrower" : "wider", message, spots }]);
    }
  }

  /** A variant that came or went changes nothing if one of `homes`, on the other side, has all its values. */
  #loneVariant(side: Side, form: Form, homes: readonly Form[]): Finding[] {
    const [verb, harm] = side === "old" ? (["removed", "narrower"] as const) : (["added", "wider"] as const);
    // With other properties it is another shape, even where a validator would let it pass.
    const isHarmless = ({ id, effect }: Finding): boolean =>
      effect !== harm && effect !== "other" && id !== "property-added";
    let isCovered = false;
    for (const home of this.#findingsOf ? homes : []) {
      const step = compareForms(HERE, either(side, form, home), either(side, home, form), this.#spelling);
      const findings = step.findings.every(isHarmless) && this.#findingsOf?.(step);
      if (!findings) continue;
      if (findings.length === 0) return [];
      isCovered ||= findings.every(isHarmless);
    }
    const message = `the variant was ${verb}${isCovered ? ", and its values fit another" : ""}`;
    return [
      { id: `variant-${verb}`, effect: isCovered ? "neutral" : harm, message, spots: spotsAt(side, branchOf(form)) },
    ];
  }
}

function nonNull(forms: readonly Form[]): Form[] {
  return isUntyped(forms) ? [...forms] : forms.filter(({ kind }) => kind !== "null");
}

function isBlank(forms: readonly Form[]): boolean {
  return isUntyped(forms) && forms.every(({ parts }) => parts.every((part) => hasOnly(part, DESCRIPTIVE_FIELDS)));
}

function describe(forms: readonly Form[]): string {
  if (isUntyped(forms)) return "any";
  const nameOf = (form: Form): Kind | "integer" => (isInteger(form) ? "integer" : form.kind);
  return [...new Set(forms.map(nameOf))].join(" or ") || "nothing";
}
