import type {} from '../../domain/changes/admission';
import type { EntityState } from '../../domain/state/entity-state';
import { homeOf } from '../../domain/state/home';
import { columnName } from '../../schema/table';
import { byTable } from '../context/context';
import { rowKey } from '../read/keys';
import { staleError } from '../read/late-load';
import { readRows, skippedError } from './missed-rows';
import type { Write } from './save-call';
import { send } from './send';
import { deleteSql, type UnseenRows } from './statements';

/** One statement for all tables, since PostgreSQL checks foreign keys at its end: their order then does not matter. */
export async function deleteRows(write: Write, states: readonly EntityState[]): Promise<void> {
  if (states.length === 0) return;
  const groups = byTable(write.context, states, (state) => state);
  const keys = groups.map(([table, own]) => [table, own.map((state) => rowKey(table, state))] as const);
  const unseen = groups.flatMap(([table, own]) =>
    table.collections.flatMap((link, index): UnseenRows[] => {
      const { deleteDateColumn } = link.item.metadata;
      const rows = (owners: readonly EntityState[], condition?: string): UnseenRows[] =>
        owners.length > 0
          ? [{ link, owners: owners.map((state) => rowKey(table, state)[0]), condition }]
          : [];
      const isLoaded = ({ collections }: EntityState): boolean => collections[index].loaded;
      return [
        ...(link.shape.isLarge ? rows(own.filter((state) => !isLoaded(state))) : []),
        ...(deleteDateColumn
          ? rows(own.filter(isLoaded), `${columnName(deleteDateColumn)} IS NOT NULL`)
          : []),
      ];
    }),
  );
  const { records } = await send(write, deleteSql(keys, unseen), states);
  const counts = (records[0].counts as string).split(',').map(Number);

  for (const [index, [table, own]] of groups.entries()) {
    if (counts[index] === own.length) continue;
    const left = await readRows(write, table, own, []);
    throw counts[index] + left.size === own.length
      ? skippedError(table)
      : staleError(homeOf(own[0]) ?? own[0]);
  }
}
