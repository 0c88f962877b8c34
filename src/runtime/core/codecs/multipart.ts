import type { PartsCodec } from "../bodies/codecs.js";
import { decodeMultipartText } from "./multipart-read.js";
import { encodeMultipart } from "./multipart-write.js";

export const multipart: PartsCodec = { read: decodeMultipartText, write: encodeMultipart };
