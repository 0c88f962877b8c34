import { STATUS_CODES } from "node:http";
import { stringifyJson } from "../core/encoding/json.js";
import type { HttpError } from "../core/http-error.js";
import type { Fields } from "../core/records.js";

export interface ErrorFormat {
  mediaType: string;
  /** `status` is the response's, where that is not the error's own. */
  write(error: HttpError, status?: number): string;
}

/** RFC 9457. What a subclass adds in `toJSON`, such as a `type`, is kept. */
function writeProblem(error: HttpError, status = error.status): string {
  const { code: _, msg: detail, ...rest } = error.toJSON() as Fields;
  return stringifyJson({ type: "about:blank", title: STATUS_CODES[status], status, detail, ...rest });
}

export const ERROR_FORMATS: Record<"code-msg" | "problem", ErrorFormat> = {
  "code-msg": { mediaType: "application/json", write: (error: HttpError): string => stringifyJson(error) },
  problem: { mediaType: "application/problem+json", write: writeProblem },
};
