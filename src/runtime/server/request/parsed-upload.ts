import { openAsBlob } from "node:fs";
import type { RouterContext } from "@koa/router";
import type { BodyCodec } from "../../core/bodies/body-codec.js";
import { randomMark } from "../../core/encoding/bytes.js";
import { type Fields, isRecord } from "../../core/records.js";
import { toReadable } from "../../node/bytes.js";
import type { ParsedRequest } from "./parsed-body.js";
import { Spool } from "./spool.js";

/**
 * Validates a multipart body that koa-body has parsed, by writing its fields and files out again for the codec. Returns
 * false if the parser has left them in another form.
 */
export async function checkParsedMultipart(koa: RouterContext, codec: BodyCodec): Promise<boolean> {
  const { body, files } = koa.request as ParsedRequest;
  if (!isRecord(body) || !isRecord(files)) return false;
  const boundary = randomMark();
  const head = (name: string, rest = ""): string =>
    `--${boundary}\r\nContent-Disposition: form-data; name="${name.replace(/["\r\n]/g, encodeURIComponent)}"${rest}\r\n\r\n`;
  // `FormData` would turn each line break of a field into two characters.
  const parts: (string | Blob)[] = [];
  for (const [name, value] of partsOf(body))
    parts.push(head(name), isRecord(value) ? JSON.stringify(value) : String(value), "\r\n");
  for (const [name, file] of partsOf(files)) {
    const { filepath, originalFilename, mimetype } = file as Record<string, string | undefined>;
    const blob = filepath && (await openAsBlob(filepath).catch(() => undefined));
    if (!blob) return false;
    const type = mimetype ? `\r\nContent-Type: ${mimetype.replace(/[\r\n]/g, "")}` : "";
    parts.push(head(name, `; filename="${encodeURIComponent(originalFilename ?? "")}"${type}`), blob, "\r\n");
  }
  const chunks = new Blob([...parts, `--${boundary}--`]).stream();
  const spool = new Spool();
  try {
    await codec.open({
      chunks: chunks as unknown as AsyncIterable<Uint8Array>,
      contentType: `multipart/form-data; boundary=${boundary}`,
      toStream: toReadable,
      files: spool,
    });
    return true;
  } finally {
    await spool.remove();
  }
}

function partsOf(fields: Fields): [name: string, value: unknown][] {
  return Object.entries(fields).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, unknown] => [name, value]),
  );
}
