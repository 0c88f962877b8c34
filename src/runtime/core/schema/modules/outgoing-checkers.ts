import type { Schema } from "../../descriptors.js";
import { fromRawJson } from "../../encoding/raw-json.js";
import { type Check, PASS } from "../check.js";
import { Checker } from "../checker.js";
import type { SchemaEngine } from "../engine.js";
import { InvalidValue } from "../errors.js";
import { toPlain } from "../plain-values.js";
import { forbiddenNames, hidesValue, isHidden, type SchemaObject } from "../schema-object.js";
import type { ReadMember } from "../step.js";

/** Checks a value that has not been made plain data yet. Hidden members are not checked, as they will be left out. */
class OutgoingChecker extends Checker {
  override member(schema: Schema): Check {
    return this.engine.node(schema).parts.some(isHidden) ? PASS : this.of(schema);
  }
}

/** Checks a value as it will be once everything that the schema forbids is left out of it. */
class RelaxedChecker extends Checker {
  readonly #strict = new OutgoingChecker(this.engine, this.modules, this.read);

  override get strict(): Checker {
    return this.#strict;
  }

  override member(schema: Schema): Check {
    const { parts, allowsNothing } = this.engine.node(schema);
    return allowsNothing || parts.some(hidesValue) ? PASS : this.of(schema);
  }

  protected override compile(schema: SchemaObject): Check {
    const { propertyNames, maxProperties, unevaluatedItems, not, ...rest } = schema;
    return super.compile(not === undefined || forbiddenNames(schema).length > 0 ? rest : { ...rest, not });
  }
}

/** The checkers with which an encoder chooses among branches and conditional schemas. */
export interface OutgoingCheckers {
  /** Whether a value will be valid once it is filtered by a schema. */
  relaxed: Checker;
  /** The same, by its types alone. */
  typesOnly: Checker;
}

const checkers = new WeakMap<SchemaEngine, OutgoingCheckers>();

/** Returns an engine's checkers for values that are about to be encoded. */
export function outgoingCheckers(engine: SchemaEngine): OutgoingCheckers {
  const known = checkers.get(engine);
  if (known) return known;
  const read: ReadMember = (value, key) => {
    try {
      return fromRawJson(toPlain(value, key, engine.memo));
    } catch (error) {
      // An invalid `Date` counts as a date here, so that the encoder reports it at its place.
      if (error instanceof InvalidValue) return new Date(0).toISOString();
      throw error;
    }
  };
  const { constraints, formats, ...typeModules } = engine.modules;
  const created = {
    relaxed: new RelaxedChecker(engine, engine.modules, read),
    typesOnly: new RelaxedChecker(engine, typeModules, read),
  };
  checkers.set(engine, created);
  return created;
}
