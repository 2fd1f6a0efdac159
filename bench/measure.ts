import { GuardedDataSource } from '../src';
import { contactEntities, contactMigrations } from '../src/contacts';
import { startDatabase } from '../src/testing';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds that `work` takes, and its result. */
export async function timed<T>(work: () => T | Promise<T>): Promise<[number, T]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** Each trial's median time. They take turns in rotating order, after a warm-up of a fifth as many rounds. */
export async function medians(
  trials: readonly ((round: number) => Promise<unknown>)[],
  rounds: number,
  after?: (index: number, result: unknown, round: number) => Promise<void>,
): Promise<number[]> {
  const warmUp = Math.ceil(rounds / 5);
  const times = trials.map((): number[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < trials.length; turn++) {
      const index = (round + turn) % trials.length;
      const [time, result] = await timed(() => trials[index](round));
      if (round >= warmUp) times[index].push(time);
      await after?.(index, result, round);
    }
  }
  return times.map(median);
}

export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((_, index) => Math.max(...[header, ...rows].map((row) => row[index].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  console.log([header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'), '\n');
}

export const milliseconds = (value: number): string =>
  `${value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0)} ms`;

/** Runs `work` on a new database with the contact schema. */
export async function withContacts<T>(
  server: string,
  work: (source: GuardedDataSource, url: string) => Promise<T>,
): Promise<T> {
  const { url, stop } = await startDatabase({ server });
  const source = new GuardedDataSource({
    type: 'postgres',
    url,
    entities: contactEntities,
    migrations: contactMigrations,
  });
  try {
    await source.initialize();
    await source.runMigrations();
    return await work(source, url);
  } finally {
    if (source.isInitialized) await source.destroy();
    await stop();
  }
}
