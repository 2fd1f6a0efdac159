type Task = () => Promise<void>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const tasks = new Set<Task>();

/**
 * Returns a function that runs `task` once. If nobody has called it when the process is interrupted or ends, it
 * runs then; at `process.exit()` only its synchronous part can.
 */
export function cleanUpAtExit(task: () => Promise<void> | void): Task {
  let running: Promise<void> | undefined;
  const once: Task = () =>
    (running ??= (async (): Promise<void> => {
      try {
        await task();
      } finally {
        tasks.delete(once);
        if (tasks.size === 0) listen('off');
      }
    })());
  if (tasks.size === 0) listen('on');
  tasks.add(once);
  return once;
}

function listen(method: 'on' | 'off'): void {
  for (const signal of SIGNALS) process[method](signal, interrupted);
  process[method]('beforeExit', ending);
  process[method]('exit', ending);
}

function runAll(): Promise<unknown> {
  return Promise.allSettled([...tasks].reverse().map((task) => task()));
}

function ending(): void {
  void runAll();
}

function interrupted(signal: NodeJS.Signals): void {
  void runAll().then(() => {
    // Listening took away the signal's default, which is to end the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  });
}
