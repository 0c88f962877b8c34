import { decodeText } from "../encoding/charset.js";
import { scalarText } from "../fields/encode.js";
import { Malformed } from "../fields/pairs.js";
import { encodeForm } from "../fields/pairs-write.js";
import { invalidBody } from "../http-error.js";
import { need } from "../records.js";
import type { Text } from "../values/from-text.js";
import type { Codec, Subject } from "./codecs.js";

export const text: Codec = {
  encode: (body, contentType, { passage }) => ({ contentType, whole: scalarText(passage.send(body)) }),
  decode: (bytes, contentType, subject, validate) =>
    textValue(() => decodeText(bytes, contentType, undefined, subject.utf8), subject, validate),
};

export const form: Codec = {
  encode: (body, contentType, { passage, content }) => ({
    contentType,
    whole: encodeForm(passage.send(body), content.encoding),
  }),
  decode(bytes, contentType, subject, validate) {
    const { engine, content, limits, utf8 } = subject;
    const source = decodeText(bytes, contentType, undefined, utf8);
    return textValue(() => need(engine, "layouts").form(source, content, limits), subject, validate);
  },
};

/** The value of a body whose syntax has only text in it. */
export function textValue(read: () => Text, { content, engine, passage, limits }: Subject, validate: boolean): unknown {
  const origin = content.codec === "form" || content.codec === "multipart" ? "form" : "document";
  try {
    const value = engine.fromText(read(), content.schema ?? true, origin, limits);
    return validate ? passage.accept(value) : passage.receive(value, true);
  } catch (error) {
    return located(error);
  }
}

export function located(error: unknown): never {
  throw error instanceof Malformed ? invalidBody(error.message) : error;
}
