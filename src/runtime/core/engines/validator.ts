import type { Contract } from "../descriptors.js";
import type { Validator } from "../fields/engine.js";
import { constraints } from "../values/constraints.js";
import { Formats } from "../values/formats.js";
import { matching } from "../values/matcher.js";
import { Memo } from "../values/memo.js";
import { respellBoolean, respellNumber } from "../values/spellings.js";
import { checkStrictness, type Strictness } from "../values/strictness.js";

/** A validator that needs no `eval`. A page loads this file only when an option asks for it. */
export function validatorOf({ schemas }: Contract, options: Strictness): Validator {
  checkStrictness(options);
  const { lenient = false } = options;
  const formats = new Formats(options, true);
  const lenientDates = lenient || !formats.isBuiltIn("date-time");
  return {
    checker: matching({ schemas, memo: new Memo(), lenientDates }, formats, constraints),
    lenient,
    lenientDates,
    respell: (text) => (lenient ? [respellNumber(text), respellBoolean(text)] : [text, text]),
  };
}
