import type { QueryRunner } from 'typeorm';

interface Counting {
  isTransactionActive: boolean;
  transactionDepth: number;
}

/** How many of TypeORM's transactions the runner takes itself to be in. */
export function depthOf(runner: QueryRunner): number {
  return (runner as unknown as Counting).transactionDepth;
}

/** TypeORM loses count when a subscriber throws, and knows nothing of a `BEGIN` sent as SQL. */
export function setDepth(runner: QueryRunner, depth: number): void {
  Object.assign(runner, { isTransactionActive: depth > 0, transactionDepth: depth } satisfies Counting);
}
