import type { Type } from "../hir/model.js";
import type { TypeTable } from "../hir/type-table.js";

/** The declarations that require a property which leads back to them, with no way to stop; and that property's name. */
export function findEndless(table: TypeTable): Map<Type, string> {
  const endless = new Map<Type, string>();
  const done = new Set<Type>();
  /** A depth-first walk with a stack of its own, as a chain of declarations can be long. */
  const open = new Map<Type, { steps: Step[]; taken?: string }>();
  const trail: Type[] = [];
  const enter = (type: Type): void => {
    if (done.has(type)) return;
    done.add(type);
    open.set(type, { steps: stepsFrom(type, table) });
    trail.push(type);
  };
  for (const start of table.values()) {
    enter(start);
    for (let type = trail.at(-1); type; type = trail.at(-1)) {
      const frame = open.get(type);
      const step = frame?.steps.pop();
      if (!frame || !step) {
        open.delete(type);
        trail.pop();
        continue;
      }
      frame.taken = step.name;
      const taken = open.get(step.target)?.taken;
      if (taken === undefined) enter(step.target);
      else endless.set(step.target, taken);
    }
  }
  return endless;
}

interface Step {
  name: string;
  target: Type;
}

/** The declared objects that a value must hold. */
function stepsFrom(type: Type, table: TypeTable): Step[] {
  const steps: Step[] = [];
  for (const { properties = [] } of table.parts(type)) {
    for (const { name, required, type: value } of properties) {
      const ref = required ? (value.ref ?? value.allOf?.[0]?.ref) : undefined;
      const target = ref === undefined ? undefined : table.get(ref);
      if (!target || value.nullable || target.nullable || value.readOnly || value.writeOnly) continue;
      if (table.parts(target).some(({ kind }) => kind === "object")) steps.push({ name, target });
    }
  }
  return steps;
}
