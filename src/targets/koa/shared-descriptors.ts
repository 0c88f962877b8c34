import { valueName } from "../../wire/names.js";
import { docComment, literal } from "../typescript/layout.js";
import { SharedParts, type Use } from "../typescript/shared-parts.js";
import type { SourceFile } from "../typescript/source-file.js";
import type { Plan } from "./plan.js";
import { bodyStem, parameterStem, responseStem } from "./shared-names.js";

type Kind = "Parameter" | "Body" | "Response";

/**
 * Declares each descriptor that several operations have as a constant, and returns the names to write in their place.
 * The constants are plain literals, so a bundler drops those that a group's client does not use.
 */
export function printSharedDescriptors(file: SourceFile, { sides, symbols }: Plan): ReadonlyMap<object, string> {
  const uses: Record<Kind, Use<object>[]> = { Parameter: [], Body: [], Response: [] };
  for (const { all, operations } of sides) {
    for (const { name, operation } of all) {
      const add = (
        kind: Kind,
        subject: object | undefined,
        component: string | undefined,
        stem: () => string,
      ): void => {
        const text = JSON.stringify(subject ?? {});
        if (subject && text !== "{}")
          uses[kind].push({ subject, text, component, method: name, name: () => valueName(stem(), "shared") });
      };
      const { parameters, body, responses } = operations[name] ?? {};
      for (const [index, parameter] of operation.parameters.entries())
        add("Parameter", parameters?.[index], parameter.component, () => parameterStem(parameter));
      add("Body", body, operation.body?.component, () => bodyStem(operation.body?.component, name));
      for (const response of operation.responses) {
        const described = responses?.[response.status];
        add("Response", described, response.component, () => responseStem(response));
        for (const [index, header] of response.headers.entries())
          add("Parameter", described?.headers?.[index], header.component, () => parameterStem(header));
      }
    }
  }
  const names = new Map<object, string>();
  for (const [kind, list] of Object.entries(uses)) {
    const shared = new SharedParts(list, symbols);
    const doc = docComment([`A ${kind.toLowerCase()} that is used in several places.`]);
    for (const { name, subject } of shared.parts)
      file.constant(name, literal(subject, names), { doc, type: `runtime.${kind}Descriptor`, exported: false });
    for (const [subject, name] of shared.names) names.set(subject, name);
  }
  return names;
}
