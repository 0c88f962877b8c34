import type { Codecs } from "../bodies/codecs.js";
import { streams } from "./items.js";
import { msgpack } from "./msgpack.js";
import { multipart } from "./multipart.js";
import { xml } from "./xml.js";

export const ALL_CODECS: Codecs = { msgpack, multipart, streams, xml };
