import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, writeFiles } from "../support/scratch.js";

export const TUTORIAL = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");

/** Whether a command keeps its terminal until it is stopped. */
export const keepsRunning = (command) => /^npx (tsx watch|vite) /.test(command);

/** What the page shows of a command's output, where `…` stands for any text. */
export function shown(output) {
  return output
    .split("…")
    .map((text) => text.replace(/[^\w\s]/g, "\\$&"))
    .join("[^]*");
}

/** The page's code blocks as steps: a file to write, a file to edit, or a command. */
function stepsOf(page) {
  return [...page.matchAll(/^```(\w*)\n(.*?)\n```$/gms)].flatMap(([, language, text]) => {
    if (language === "sh") return text.split("\n").map((command) => ({ command }));
    const parts = text.split(/^\$ /m).slice(1);
    if (language === "console") return parts.map((part) => /^(?<command>.*?)\n(?<output>.*)/s.exec(part).groups);
    const [, name] = /^(?:#|\/\/|<!--) (\S+)/.exec(text) ?? assert.fail(`this block names no file:\n${text}`);
    return language === "diff" ? { name, edit: text.split("\n").slice(1) } : { name, text };
  });
}

function edited(text, edit) {
  const without = (sign) => edit.flatMap((line) => (line.startsWith(sign) ? [] : line.slice(1))).join("\n");
  const parts = text.split(without("+"));
  assert.equal(parts.length, 2, `the file does not have this once:\n${without("+")}`);
  return parts.join(without("-"));
}

/** Runs a command in a shell. It has to print what the page shows, and to fail only where that is a failure. */
export async function run({ command, output }, options) {
  const { code, printed } = await new Promise((resolve) => {
    exec(command, options, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, printed: stdout + stderr }));
  });
  assert.equal(
    code !== 0,
    /error TS|breaking change/.test(output ?? ""),
    `${command} exited with ${code}:\n${printed}`,
  );
  if (output) assert.match(printed.trim(), new RegExp(`^${shown(output.trim())}$`));
}

/** Does in a folder what the page says, in its order, and hands each command to `onCommand`. */
export async function follow(page, path, onCommand) {
  for (const step of stepsOf(page)) {
    const { name, text, edit, command } = step;
    if (command) await onCommand(step);
    else writeFiles(path, { [name]: edit ? edited(readFileSync(join(path, name), "utf8"), edit) : `${text}\n` });
  }
}
