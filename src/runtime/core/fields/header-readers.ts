import type { ParameterDescriptor } from "../descriptors.js";
import { need, own, pointerTo } from "../records.js";
import type { SchemaError } from "../schema/errors.js";
import type { SchemaNode } from "../schema/node.js";
import { isScalar, scalarFromText } from "../schema/scalar-text.js";
import { valueCodec } from "../schema/value-codec.js";
import type { FieldCoding, HeaderReader } from "./coding.js";

/** Whether a response's header is one scalar, whose text needs no splitting or unescaping. */
export function isScalarHeader({ in: place, mediaType, style }: ParameterDescriptor, node: SchemaNode): boolean {
  return place === "header" && !mediaType && !style && isScalar(node);
}

/** Returns a reader for each of a response's headers and cookies. */
export function headerReaders(descriptors: readonly ParameterDescriptor[], coding: FieldCoding): HeaderReader[] {
  return descriptors.map((descriptor, index) => {
    const { name, schema, required } = descriptor;
    const node = coding.engine.node(schema);
    const values = valueCodec(node, coding, name);
    let structured: HeaderReader | undefined;
    return (headers, issues, validate) => {
      if (!isScalarHeader(descriptor, node)) {
        structured ??= need(coding.codecs, "fields").header(descriptors, index, coding);
        return structured(headers, issues, validate);
      }
      const report = (errors: readonly SchemaError[]): undefined => {
        for (const { pointer, message } of errors)
          issues.push({ in: "header", pointer: pointerTo(name) + pointer, message });
      };
      const text = own(headers, name.toLowerCase());
      if (text === undefined) return report(required && validate ? [{ pointer: "", message: "is required" }] : []);
      const value = scalarFromText(String(text).trim(), node, true);
      return validate ? values.accept(value, report) : values.decode(value, true, report);
    };
  });
}
