import type { ErrorObject } from "ajv";
import { type Fields, own, pointerTo } from "../records.js";
import { type Formats, fitsBuiltIn, isLenientlyValid } from "./formats.js";
import { counted } from "./numbers.js";
import { INEXACT } from "./numerals.js";
import { FORMAT_SPELLINGS, wantedSpelling } from "./spellings.js";

export interface Fault {
  pointer: string;
  message: string;
}

function valueAt(whole: unknown, pointer: string): unknown {
  const keys = pointer.split("/").slice(1);
  return keys.reduce(
    (value, key) => own(Object(value) as Fields, key.replaceAll("~1", "/").replaceAll("~0", "~")),
    whole,
  );
}

/** What to write for text that only just misses a built-in format. */
function wantedFor(format: string, text: string): string | undefined {
  if (isLenientlyValid(format, text)) return FORMAT_SPELLINGS.get(format)?.wanted;
  const hadPlus = /^(date-time|time|email|byte)$/.test(format) && fitsBuiltIn(format, text.replaceAll(" ", "+"));
  return hadPlus ? "with %2B for a plus sign, which is a space in a query or a form" : undefined;
}

/** One of ajv's errors about `whole`, in words for the sender. */
export function describeFault(error: ErrorObject, whole: unknown, formats: Formats): Fault {
  const { keyword, instancePath: pointer, params, message = "is invalid" } = error;
  const advice = (wanted: (text: string) => string | undefined): string => {
    const value = valueAt(whole, pointer);
    const spelling = typeof value === "string" ? wanted(value) : undefined;
    return spelling === undefined ? "" : `; write it ${spelling}`;
  };
  switch (keyword) {
    case "required":
      return { pointer: pointer + pointerTo(params.missingProperty), message: "is required" };
    case "additionalProperties":
    case "unevaluatedProperties":
      return {
        pointer: pointer + pointerTo(params.additionalProperty ?? params.unevaluatedProperty),
        message: "is not allowed",
      };
    case "enum": {
      const values = (params.allowedValues as unknown[]).map((value) => JSON.stringify(value));
      return {
        pointer,
        message: values.length > 20 ? message : `must be ${values.length > 1 ? "one of " : ""}${values.join(", ")}`,
      };
    }
    case "type": {
      const types = String(params.type).split(",");
      return { pointer, message: `must be ${types.join(" or ")}${advice((text) => wantedSpelling(text, types))}` };
    }
    case "format": {
      const { format } = params;
      return {
        pointer,
        message: message + (formats.isBuiltIn(format) ? advice((text) => wantedFor(format, text)) : ""),
      };
    }
    case "minLength":
    case "maxLength":
    case "minItems":
    case "maxItems": {
      const amount = counted(params.limit, keyword.endsWith("Items") ? "item" : "character");
      return { pointer, message: `must have at ${keyword.startsWith("min") ? "least" : "most"} ${amount}` };
    }
    case "false schema":
      return { pointer, message: "is not allowed" };
    default:
      return { pointer, message: Math.abs(params.limit) === Number.MAX_SAFE_INTEGER ? INEXACT : message };
  }
}
