import { compact } from "../../hir/json.js";
import type { Argument } from "../../hir/model.js";
import { toIdentifier, UniqueNames } from "../../hir/names.js";
import { defaultSignature, fieldsType, type Messages, successOf } from "../../hir/operations.js";
import type { Node } from "../../source/node.js";
import { type Context, readItems } from "./context.js";
import { identifierAt } from "./idl-hints.js";

/**
 * The signature that the extension lists, mended to fit the standard fields:
 * an argument whose value is gone is dropped, and a value without an argument gets one after its like.
 */
export function readSignature(node: Node, operation: Messages, context: Context): Argument[] {
  const fallback = defaultSignature(operation);
  if (!node.exists) return fallback;
  const listed = readItems(node, context).flatMap((item): Argument[] => {
    const name = identifierAt(item.get("name"));
    const location = (item.get("in").text ?? "field") as Argument["in"];
    const stated = item.get("direction").text;
    const direction = stated === "out" || stated === "inout" ? stated : "in";
    const wire = location === "body" ? undefined : (item.get("wire").text ?? name);
    return name === undefined ? [] : [compact({ name, direction, in: location, wire })];
  });

  const fieldsOf = (holder: Parameters<typeof fieldsType>[0], used: boolean): string[] =>
    (used && fieldsType(holder)?.properties?.map(({ name }) => name)) || [];
  const success = successOf(operation);
  const inFields = fieldsOf(
    operation.body,
    listed.some((argument) => argument.in === "field" && argument.direction !== "out"),
  );
  const outFields = fieldsOf(
    success,
    listed.some((argument) => argument.direction !== "in" && outputPlace(argument) === "field"),
  );
  const inputs = new Map<string, Omit<Argument, "name">>();
  const outputs = new Map<string, Omit<Argument, "name">>();
  const add = (places: typeof inputs, argument: Omit<Argument, "name">): unknown =>
    places.set(`${argument.in} ${argument.wire}`, argument);
  for (const argument of fallback) {
    if (argument.in !== "body" || inFields.length === 0) add(argument.direction === "in" ? inputs : outputs, argument);
  }
  for (const wire of inFields) add(inputs, { direction: "in", in: "field", wire });
  for (const wire of outFields) if (wire !== "return") add(outputs, { direction: "out", in: "field", wire });

  const names = new UniqueNames([], "_");
  const signature = listed.flatMap((argument): Argument[] => {
    const output = `${outputPlace(argument)} ${argument.wire}`;
    const isInput = argument.direction !== "out" && inputs.delete(`${argument.in} ${argument.wire}`);
    const isOutput = argument.direction !== "in" && outputs.delete(output);
    if (!isInput && !isOutput) return [];
    const direction = isInput && isOutput ? "inout" : isInput ? "in" : "out";
    return [
      { ...argument, name: names.claim(argument.name), direction, in: isInput ? argument.in : outputPlace(argument) },
    ];
  });
  for (const argument of [...inputs.values(), ...outputs.values()]) {
    const at =
      argument.direction === "in"
        ? signature.findLastIndex(({ direction }) => direction !== "out") + 1
        : signature.length;
    signature.splice(at, 0, { ...argument, name: names.claim(toIdentifier(argument.wire ?? "body")) });
  }
  return signature;
}

function outputPlace(argument: Argument): Argument["in"] {
  return argument.in === "header" || argument.in === "cookie" ? argument.in : "field";
}
