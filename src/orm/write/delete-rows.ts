import { homeOf } from '../../domain/changes/admission';
import type { EntityState } from '../../domain/state/entity-state';
import { commonPath } from '../../domain/state/path';
import { keyParameter } from '../read/keys';
import { staleError, storedKey } from '../read/late-load';
import { explainDelete } from '../refusals/database-errors';
import type { Write } from './save-call';
import { deleteSql } from './statements';

/** One statement for all tables, since PostgreSQL checks foreign keys at its end: their order then does not matter. */
export async function deleteRows({ context, runner }: Write, states: readonly EntityState[]): Promise<void> {
  if (states.length === 0) return;
  const groups = [...context.tables.values()]
    .map((table) => ({ table, states: states.filter(({ shape }) => shape === table.shape) }))
    .filter((group) => group.states.length > 0);
  const { sql, parameters } = deleteSql(
    groups.map(({ table, states: own }) => [
      table,
      own.map((state) => keyParameter(table, storedKey(state))),
    ]),
  );

  let counts: number[];
  try {
    [{ counts }] = (await runner.query(sql, parameters as unknown[])) as { counts: number[] }[];
  } catch (error) {
    throw explainDelete(
      error,
      context,
      groups.map(({ table, states: own }) => ({ table, path: commonPath(own) })),
    );
  }
  const [stale] = groups.find((group, index) => counts[index] !== group.states.length)?.states ?? [];
  if (stale) throw staleError(homeOf(stale) ?? stale);
}
