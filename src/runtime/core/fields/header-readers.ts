import type { ParameterDescriptor } from "../descriptors.js";
import { need, own, pointerTo } from "../records.js";
import type { SchemaError } from "../schema/errors.js";
import { kindsOf } from "../schema/kinds.js";
import type { SchemaNode } from "../schema/node.js";
import { isScalar, scalarFromText } from "../schema/scalar-text.js";
import { valueCodec } from "../schema/value-codec.js";
import type { FieldCoding, HeaderReader } from "./coding.js";

/** The node of the items of a plain list. It is `undefined` for any other schema. */
function itemsOf(node: SchemaNode): SchemaNode | undefined {
  const { engine, unions, parts } = node;
  const isList = kindsOf(node)?.join() === "array" && unions.length === 0 && !parts.some((part) => part.prefixItems);
  return isList ? engine.combine(parts.map(({ items = true }) => items)) : undefined;
}

/** Whether a response's header is a scalar, or scalars between commas. */
export function isPlainHeader({ in: place, mediaType, style }: ParameterDescriptor, node: SchemaNode): boolean {
  return place === "header" && !mediaType && !style && isScalar(itemsOf(node) ?? node);
}

/** Returns a reader for each of a response's headers and cookies. */
export function headerReaders(descriptors: readonly ParameterDescriptor[], coding: FieldCoding): HeaderReader[] {
  return descriptors.map((descriptor, index) => {
    const { name, schema, required, repeated } = descriptor;
    const node = coding.engine.node(schema);
    const values = valueCodec(node, coding, name);
    const [isPlain, items] = [isPlainHeader(descriptor, node), itemsOf(node)];
    let structured: HeaderReader | undefined;
    return (headers, issues, validate) => {
      if (!isPlain) {
        structured ??= need(coding.codecs, "fields").header(descriptors, index, coding);
        return structured(headers, issues, validate);
      }
      const report = (errors: readonly SchemaError[]): undefined => {
        for (const { pointer, message } of errors)
          issues.push({ in: "header", pointer: pointerTo(name) + pointer, message });
      };
      // An empty list that has one line for each item has no line at all.
      const text =
        own(headers, name.toLowerCase())?.toString() ?? (required && repeated && node.check([]) ? "" : undefined);
      if (text === undefined) return report(required && validate ? [{ pointer: "", message: "is required" }] : []);
      const read = (part: string): unknown => scalarFromText(part.trim(), items ?? node, true);
      const value = items ? (text ? text.split(",") : []).map(read) : read(text);
      return validate ? values.accept(value, report) : values.decode(value, true, report);
    };
  });
}
