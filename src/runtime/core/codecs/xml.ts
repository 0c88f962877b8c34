import type { Codec } from "../bodies/codecs.js";
import { textValue } from "../bodies/text.js";
import { toLatin1 } from "../encoding/bytes.js";
import { decodeText } from "../encoding/charset.js";
import { shapeOf } from "../fields/shape.js";
import { decodeXmlText } from "./xml-read.js";
import { encodeXml } from "./xml-write.js";

export const xml: Codec = {
  encode: (body, contentType, { values, node, content }) => ({
    contentType,
    whole: encodeXml(values.encode(body), shapeOf(node), content.root),
  }),
  decode(bytes, contentType, subject, validate) {
    const text = decodeText(bytes, contentType, xmlCharset(bytes), subject.utf8);
    return textValue(() => decodeXmlText(text, shapeOf(subject.node), subject.limits), subject, validate);
  },
};

/** An XML document may name its own charset, with a byte-order mark or in its declaration. */
function xmlCharset(bytes: Uint8Array): string | undefined {
  const head = toLatin1(bytes.subarray(0, 200));
  return /^(\xff\xfe|\xfe\xff)/.test(head) ? "utf-16" : /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
}
