import { clearOwned, markHydrated, trackLoaded } from '../domain/state/tracking';
import type { Table } from '../schema/table';
import { logOf } from './transactions/transaction-log';
import { hookHydration } from './typeorm/hydration-hooks';

/** Prepares TypeORM's metadata of a guarded entity for its schema builder and its own `find`. */
export function adaptMetadata({ shape, metadata, version, owners }: Table): void {
  if (version) version.transformer = undefined;

  // Items go with their owner, unless the relation says otherwise.
  for (const { column } of owners) {
    const relation = column.relationMetadata;
    if (relation && !relation.onDelete) for (const key of relation.foreignKeys) key.onDelete = 'CASCADE';
  }

  const needsState = shape.isRoot || shape.collections.length > 0;
  hookHydration(metadata, {
    created(entity, runner) {
      clearOwned(shape, entity);
      markHydrated(entity);
      if (!shape.isRoot) return;
      // A select that leaves out the version must not look like version 0.
      entity.version = undefined;
      if (runner) logOf(runner)?.noteLoaded(entity);
    },
    loaded: needsState ? (entity) => void trackLoaded(shape, entity, false) : undefined,
  });
}
