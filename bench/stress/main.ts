import { parseArgs } from 'node:util';
import { printTable } from '../measure';
import { type Result, stress } from './run';

const FAULTS: [keyof Result, string][] = [
  ['lost', 'Acknowledged changes lost'],
  ['partial', 'Changes partly applied, at the end'],
  ['phantom', 'Changes reported as failed, but stored'],
  ['versions', 'Contacts whose version miscounts their changes'],
  ['broken', 'Collections that break a rule, at the end'],
  ['torn', 'Reads that saw a torn or broken aggregate'],
];
const FACTS: [keyof Result, string][] = [
  ['acknowledged', 'Changes acknowledged'],
  ['failed', 'Changes reported as failed'],
  ['unknown', 'Changes with an unknown outcome'],
  ['reads', 'Reads'],
  ['terminated', 'Backends terminated'],
  ['killed', 'Processes killed'],
  ['restarts', 'Immediate restarts'],
  ['seconds', 'Seconds'],
];

async function main(): Promise<void> {
  const option = (fallback: number) => ({ type: 'string', default: `${fallback}` }) as const;
  const { values } = parseArgs({
    options: { changes: option(20_000), seed: option(1), seconds: option(900) },
  });
  const settings = {
    changes: Number(values.changes),
    seed: Number(values.seed),
    seconds: Number(values.seconds),
  };
  if (!Object.values(settings).every(Number.isSafeInteger))
    throw new Error('--changes, --seed and --seconds take whole numbers.');

  const [guarded, plain] = [
    await stress('typeorm-guarded', settings),
    await stress('plain TypeORM', settings),
  ];
  const rows = [...FACTS, ...FAULTS].map(([key, label]) => [
    label,
    ...[guarded, plain].map((result) => result[key].toLocaleString('en')),
  ]);
  printTable(['', 'typeorm-guarded', 'plain TypeORM'], rows);

  const isSound = (result: Result): boolean => FAULTS.every(([key]) => result[key] === 0);
  if (!isSound(guarded)) throw new Error('The check found faults in typeorm-guarded.');
  if (isSound(plain)) throw new Error('The check found nothing in plain TypeORM, so it proves nothing.');
}

main().catch((error: unknown) => {
  console.error(String(error));
  process.exitCode = 1;
});
