import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";

const idle = [];

/** Runs our program's path and arguments in a process that is kept for later. Commands that overlap have one each. */
export async function runCommand(args, { cwd, env = process.env }) {
  const host = idle.pop() ?? startHost();
  const { child, closed } = host;
  const handles = [child, child.channel, child.stdout, child.stderr];
  const mark = randomUUID();
  for (const handle of handles) handle.ref();
  child.send({ argv: [process.execPath, ...args], cwd, env, mark });
  const [out, err] = await Promise.all([readTo(mark, child.stdout), readTo(mark, child.stderr)]);
  const output = { stdout: out.text, stderr: err.text };
  if (out.code === undefined) {
    const [code, signal] = await closed;
    return { code: code ?? signal, ...output };
  }
  for (const handle of handles) handle.unref();
  idle.push(host);
  return { code: out.code, ...output };
}

function startHost() {
  const child = fork(new URL("command-host.js", import.meta.url), { stdio: ["ignore", "pipe", "pipe", "ipc"] });
  return { child, closed: once(child, "close") };
}

/** The text before the mark, and the exit status after it. There is none if the process ends first. */
async function readTo(mark, stream) {
  let text = "";
  for await (const chunk of stream.setEncoding("utf8").iterator({ destroyOnReturn: false })) {
    text += chunk;
    const end = new RegExp(`${mark}(\\d+)\n$`).exec(text);
    if (end) return { text: text.slice(0, end.index), code: Number(end[1]) };
  }
  return { text };
}
