import type { QueryRunner, SaveOptions } from 'typeorm';
import type { Context } from '../context/context';
import type { Turn } from '../transactions/turns';

/** Named after the methods of TypeORM's `EntityManager`. */
export type WriteMode = 'save' | 'remove' | 'softRemove' | 'recover';

/** One call of the writer, inside its transaction. */
export interface Write {
  readonly context: Context;
  readonly runner: QueryRunner;
  readonly mode: WriteMode;
  readonly options: SaveOptions;
  readonly turn: Turn;
}
