import { request } from "node:http";
import { buffer } from "node:stream/consumers";

/** Sends `GET /path?as=typed` with nothing encoded or added on the way. `json` is sent as a JSON body. */
export function send(url, line, { headers, body, json } = {}) {
  const [, method, path] = /^(\S+) (.*)$/s.exec(line);
  const { hostname, port } = new URL(url);
  const sent = json === undefined ? body : JSON.stringify(json);
  const all = {
    ...(json !== undefined && { "content-type": "application/json" }),
    ...(sent !== undefined && { "content-length": Buffer.byteLength(sent) }),
    ...headers,
  };
  for (const name in all) if (all[name] === undefined) delete all[name];
  return new Promise((resolve, reject) => {
    request({ hostname, port, method, path, headers: all, agent: false }, (response) => {
      buffer(response).then((bytes) => {
        const text = bytes.toString();
        const isJson = text !== "" && /[/+]json(;|$)/.test(response.headers["content-type"] ?? "");
        resolve({
          status: response.statusCode,
          headers: response.headers,
          bytes,
          text,
          body: isJson ? JSON.parse(text) : text,
        });
      }, reject);
    })
      .on("error", reject)
      .end(sent);
  });
}
