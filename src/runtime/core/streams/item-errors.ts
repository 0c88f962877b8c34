import { HttpError, isRemote, remoteError, type ValidationIssue } from "../http-error.js";

/** Says in which item a fault is: counted from 1 in the message, and from 0 in pointers, as in an array. */
export function atItem(error: unknown, index: number): unknown {
  if (!(error instanceof HttpError) || isRemote(error) || error.status >= 500) return error;
  const issues = error.details as ValidationIssue[] | undefined;
  const details = issues?.map((issue) => ({ ...issue, pointer: `/${index}${issue.pointer}` }));
  return new HttpError(error.status, `item ${index + 1}: ${error.message}`, details);
}

/** The error that the other side sent inside a stream. */
export function streamedError(text: string): HttpError {
  let body: { code?: unknown } | null;
  try {
    body = JSON.parse(text);
  } catch {
    body = null;
  }
  return remoteError(typeof body?.code === "number" ? body.code : 500, body);
}
