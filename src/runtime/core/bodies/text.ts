import { decodeText } from "../encoding/charset.js";
import { scalarText } from "../fields/encode.js";
import { fromText, type Text } from "../fields/from-text.js";
import { Malformed } from "../fields/pairs.js";
import { encodeForm } from "../fields/pairs-write.js";
import { shapeOf } from "../fields/shape.js";
import { invalidBody } from "../http-error.js";
import { need } from "../records.js";
import { isScalar, scalarFromText } from "../schema/scalar-text.js";
import type { Codec, Subject } from "./codecs.js";

export const text: Codec = {
  encode: (body, contentType, { values }) => ({ contentType, whole: scalarText(values.encode(body)) }),
  decode(bytes, contentType, { coding, node, values, limits, utf8 }, validate) {
    const source = decodeText(bytes, contentType, undefined, utf8);
    const value = isScalar(node)
      ? scalarFromText(source, node, false)
      : need(coding.codecs, "fields").text(source, node, limits);
    return validate ? values.accept(value) : values.decode(value, true);
  },
};

export const form: Codec = {
  encode: (body, contentType, { values, content }) => ({
    contentType,
    whole: encodeForm(values.encode(body), content.encoding),
  }),
  decode(bytes, contentType, subject, validate) {
    const { coding, node, content, limits, utf8 } = subject;
    const source = decodeText(bytes, contentType, undefined, utf8);
    return textValue(
      () => need(coding.codecs, "fields").form(source, node, content.encoding, limits),
      subject,
      validate,
    );
  },
};

/** The value of a body whose syntax has only text in it. */
export function textValue(read: () => Text, { content, node, values, limits }: Subject, validate: boolean): unknown {
  const origin = content.codec === "form" || content.codec === "multipart" ? "form" : "document";
  try {
    const value = fromText(read(), shapeOf(node), origin, limits);
    return validate ? values.accept(value) : values.decode(value, true);
  } catch (error) {
    return located(error);
  }
}

export function located(error: unknown): never {
  throw error instanceof Malformed ? invalidBody(error.message) : error;
}
