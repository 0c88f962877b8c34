import { decodeText } from "../encoding/charset.js";
import { HttpError, isRemote, remoteError, withResponse } from "../http-error.js";
import type { Head } from "./transport.js";

/** A fault that the shared codecs found is the server's here, not the caller's. `bytes` is the body, if it is whole. */
export function asRemote(error: unknown, { status, headers }: Head, bytes?: Uint8Array): unknown {
  if (!(error instanceof HttpError)) return error;
  const remote = isRemote(error)
    ? error
    : remoteError(status, { msg: `invalid response: ${error.message}`, details: error.details }, error);
  return withResponse(remote, { status, headers, body: readBody(bytes, headers) });
}

/** A response that the contract does not have. */
export function undeclared({ status, headers }: Head, bytes?: Uint8Array, cause?: unknown): HttpError {
  const body = readBody(bytes, headers);
  return withResponse(remoteError(status, body, cause), { status, headers, body });
}

function readBody(bytes: Uint8Array | undefined, headers: Head["headers"]): unknown {
  if (!bytes?.length) return undefined;
  const contentType = String(headers["content-type"] ?? "");
  let text: string | undefined;
  try {
    text = decodeText(bytes, contentType);
    // Gateways send JSON under any type.
    return /json/i.test(contentType) || /^\s*[{[]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text ?? bytes;
  }
}
