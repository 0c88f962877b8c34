import { connect } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { open, peers } from "../../test/support/http.js";

const AT_ONCE = 25;
const item = JSON.stringify({ index: 1, text: "x".repeat(20_000) });
const lines = `${item}\n`.repeat(5);
const part = (name, rest) => `--B\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n`;
const form = `${part("title", "\r\n\r\na")}${part("file", `; filename="a"\r\n\r\n${"x".repeat(400_000)}`)}--B--`;

const REQUESTS = [
  ["POST /note", "application/json", item],
  ["POST /note", "application/json", gzipSync(item), "gzip"],
  ["POST /note", "text/plain", item],
  ["POST /form", "multipart/form-data; boundary=B", form],
  ["POST /count", "application/x-ndjson", lines],
  ["POST /count", "application/x-ndjson", gzipSync(lines, { level: 0 }), "gzip"],
  ["POST /upload", "application/octet-stream", lines],
  ["GET /download?chunks=100"],
  ["GET /items?count=10000"],
  ["GET /idle_events"],
  ["GET /late_items"],
];

/** Sends requests of every kind, and leaves each at a seeded moment: within its body, after it, or within the answer. */
export async function leaveAtRandom(url, http2, count, seed) {
  const plan = fc.tuple(fc.constantFrom(...REQUESTS), fc.nat(150), fc.nat(20), fc.boolean());
  const plans = fc.sample(plan, { seed, numRuns: count, unbiased: true });
  const work = async (worker) => {
    let session;
    const address = `${url}/#${worker}`;
    if (http2) peers.set(address, { session: () => session });
    while (plans.length > 0) {
      const [[line, type, body = "", encoding], percent, milliseconds, reads] = plans.pop();
      if (http2) session ??= connect(url).on("error", () => {});
      const headers = type && { "content-type": type, "content-length": body.length, "content-encoding": encoding };
      const { sent, response, abort } = open(address, line, headers);
      if (type) sent.write(body.slice(0, (body.length * percent) / 100));
      if (!type || percent >= 100) sent.end();
      if (reads)
        response.then(
          (answer) => answer.body.resume(),
          () => {},
        );
      await sleep(milliseconds);
      if (http2 && milliseconds % 10 === 0) session = void session.destroy();
      else if (milliseconds % 2) sent.destroy();
      else abort();
    }
    session?.destroy();
  };
  await Promise.all(Array.from({ length: AT_ONCE }, (_, worker) => work(worker)));
}
