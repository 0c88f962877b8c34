import type { DocumentCodec } from "../bodies/codecs.js";
import { toLatin1 } from "../encoding/bytes.js";
import { decodeText } from "../encoding/charset.js";
import type { Text } from "../values/from-text.js";
import { decodeXmlText } from "./xml-read.js";
import { encodeXml } from "./xml-write.js";

export const xml: DocumentCodec<Text> = {
  read: (bytes, contentType, { shape, limits, utf8 }) =>
    decodeXmlText(decodeText(bytes, contentType, xmlCharset(bytes), utf8), shape, limits),
  write: (value, { shape, content }) => encodeXml(value, shape, content.root),
};

/** An XML document may name its own charset, with a byte-order mark or in its declaration. */
function xmlCharset(bytes: Uint8Array): string | undefined {
  const head = toLatin1(bytes.subarray(0, 200));
  return /^(\xff\xfe|\xfe\xff)/.test(head) ? "utf-16" : /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
}
