import { binaryPayload } from "../bodies/binary.js";
import type { Codec } from "../bodies/codecs.js";
import { located, textValue } from "../bodies/text.js";
import { decodeMultipartText } from "./multipart-read.js";
import { encodeMultipart } from "./multipart-write.js";

export const multipart: Codec = {
  encode(value, _, subject) {
    const { body, contentType } = encodeMultipart(subject.values.encode(value), subject);
    return binaryPayload(body, contentType, false);
  },
  async open(source, subject, validate) {
    const text = await decodeMultipartText(source, subject).catch(located);
    return textValue(() => text, subject, validate);
  },
};
