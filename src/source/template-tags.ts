import type * as Yaml from "js-yaml";
import type { JsonObject } from "../hir/json.js";
import type { Reporter } from "./diagnostics.js";
import type { Node } from "./node.js";

const FUNCTIONS = `And Base64 Cidr Equals FindInMap GetAtt GetAZs If ImportValue Join Length Not Or Select Split Sub
  ToJsonString Transform`.split(/\s+/);
const LONG_NAMES = [["Ref", "Ref"], ["Condition", "Condition"], ...FUNCTIONS.map((name) => [name, `Fn::${name}`])];

/** The values that were written with one of CloudFormation's tags, and that tag. */
export type Tagged = Map<unknown, string>;

/** Reads each of CloudFormation's tags as its long form: `!Sub a` is `{ "Fn::Sub": "a" }`. */
export function templateTags(yaml: Omit<typeof Yaml, "default">, tagged: Tagged): Yaml.TagDefinition[] {
  const { defineScalarTag, defineSequenceTag, defineMappingTag, mapTag } = yaml;
  const identify = (): boolean => false;
  return LONG_NAMES.flatMap(([short, long = ""]) => {
    const tag = `!${short}`;
    const finalize = (value: unknown): JsonObject => {
      const call = { [long]: value } as JsonObject;
      tagged.set(call, tag);
      return call;
    };
    const { create, addPair, has, keys, get } = mapTag;
    return [
      defineScalarTag(tag, { resolve: finalize, identify }),
      defineSequenceTag(tag, {
        create: (): unknown[] => [],
        addItem: (list, item) => void list.push(item),
        finalize,
        identify,
      }),
      defineMappingTag(tag, { create, addPair, has, keys, get, finalize, identify }),
    ];
  });
}

/** An extension is only carried along. Anywhere else, the value that the tag stands for would be needed. */
export function reportTags(node: Node, tagged: Tagged, reporter: Reporter, isInExtension = false): void {
  const tag = tagged.get(node.value);
  if (tag !== undefined && isInExtension) {
    const [long] = node.fields();
    const message = `\`${tag}\` is not evaluated; it is kept as \`${long?.key}\``;
    reporter.warning("template-tag", message, node, { help: `write it as an object with the key \`${long?.key}\`` });
  } else if (tag !== undefined) {
    const message = `\`${tag}\` has no value outside a CloudFormation template`;
    reporter.error("bad-yaml", message, node, { help: "write the value out; a tag is read only inside an `x-` field" });
  } else {
    for (const child of [...node.fields(), ...node.items()])
      reportTags(child, tagged, reporter, isInExtension || child.key.startsWith("x-"));
  }
}
