import { once } from 'node:events';

export const EXIT = { clean: 0, found: 1, failed: 2 } as const;

const PROGRESS_EVERY_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export interface Flags {
  readonly json?: boolean;
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount.toLocaleString('en')} ${amount === 1 ? noun : plural}`;
}

export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(
    value,
    (_key, item: unknown) => (typeof item === 'bigint' ? `${item}` : item),
    indent,
  );
}

export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Text from a file or a database must not be able to steer the terminal. */
export function printLines(lines: readonly (string | false)[]): void {
  const shown = lines.filter((line) => line !== false).map((line) => `${line.replace(/\p{Cc}/gu, ' ')}\n`);
  process.stdout.write((process.stdout.isTTY ? CLEAR_LINE : '') + shown.join(''));
}

export function printResult(flags: Flags, result: object, lines: readonly (string | false)[]): void {
  if (flags.json) process.stdout.write(`${toJson(result, 2)}\n`);
  else printLines(lines);
}

/** Runs `work` with a progress line on standard error, where that is a terminal. */
export async function withProgress<T>(
  noun: string,
  work: (onProgress: ((done: number, total: number) => void) | undefined) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return work(undefined);
  let shownAt = Date.now();
  try {
    return await work((done, total) => {
      if (Date.now() - shownAt < PROGRESS_EVERY_MS) return;
      shownAt = Date.now();
      process.stderr.write(`${CLEAR_LINE}${done.toLocaleString('en')} of ${count(total, noun)}`);
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}
