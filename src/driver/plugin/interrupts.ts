const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

interface Guarded {
  /** Asks the work to stop and clean up. */
  interrupt(): void;
  /** Cleans up at once: the process is ending. */
  abandon(): void;
}

const guarded = new Set<Guarded>();
/** The signal that would have ended the process. */
let heldBack: NodeJS.Signals | undefined;

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) heldBack = signal;
  for (const work of guarded) work.interrupt();
}

function onExit(): void {
  for (const work of guarded) work.abandon();
}

/** Holds Ctrl-C and its like back until the returned function is called. An application's own handlers stay in charge. */
export function guard(work: Guarded): () => void {
  if (guarded.size === 0) {
    // First in line, so that a handler added with `once` is still there to be counted.
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
    process.on("exit", onExit);
  }
  guarded.add(work);
  return () => {
    guarded.delete(work);
    if (guarded.size > 0) return;
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", onExit);
    if (heldBack) process.kill(process.pid, heldBack);
    heldBack = undefined;
  };
}
