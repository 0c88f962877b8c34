import { binary } from "../core/bodies/binary.js";
import type { Codecs } from "../core/bodies/codecs.js";
import { form, text } from "../core/bodies/text.js";
import { basic } from "../core/encoding/basic.js";
import { expanded } from "../core/expanded.js";
import { fields } from "../core/fields/field-readers.js";
import { styles } from "../core/fields/styles.js";
import { decodeUtf8 } from "./bytes.js";

/** What code for Node gets without naming it. */
export const BUILT_IN: Codecs = { text, form, binary, styles, fields, basic, expanded, utf8: decodeUtf8 };
