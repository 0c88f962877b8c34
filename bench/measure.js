import { execFile, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Runs the contenders in turn, `runs` times over. Gives each one's median figures, and `ratio(a, b, figure)`: the median of
 * the ratios within each round, on which a slow spell of the machine has little effect.
 */
export async function inTurn(contenders, runs) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let run = 0; run < runs; run++) {
    for (const [name, measure] of Object.entries(contenders)) samples[name].push(await measure());
  }
  const medians = (list) =>
    Object.fromEntries(Object.keys(list[0]).map((key) => [key, median(list.map((it) => it[key]))]));
  return {
    ...Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, medians(list)])),
    ratio: (a, b, figure) =>
      median(samples[a].map((sample, run) => sample[figure] / samples[b][run][figure])).toFixed(2),
  };
}

/** The wall time and the peak memory of a whole Node process, which must succeed. */
export async function timeProcess(args, options) {
  const start = performance.now();
  const { stderr } = await promisify(execFile)(process.execPath, ["--require", here("peak-memory.cjs"), ...args], {
    maxBuffer: 1 << 26,
    ...options,
  });
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024 };
}

/** Starts one of the servers of `server.js` in a process of its own. */
export async function startServer(kind, routes, setup = "plain") {
  const child = fork(here("server.js"), [kind, routes, setup], { execArgv: ["--expose-gc"] });
  const stopped = once(child, "exit").then(() => Promise.reject(new Error(`${kind} stopped`)));
  const next = () => Promise.race([once(child, "message"), stopped]);
  const [ready] = await next();
  const stats = async (options = {}) => child.send(options) && (await next())[0];
  return { ...ready, stats, stop: () => child.kill() };
}

export function table(title, head, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(["", title, "", line(head), line(head.map(() => "---")), ...rows.map(line)].join("\n"));
}

export const whole = (number) => Math.round(number).toLocaleString("en");
