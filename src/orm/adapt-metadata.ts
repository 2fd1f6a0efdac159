import type { ColumnPath, Entity } from '../domain/shape/property-bags';
import { StateLink } from '../domain/state/entity-state';
import { pointAtOwnItems } from '../domain/state/own-items';
import { clearOwned, Hydrated, type Hydration, trackLoaded } from '../domain/state/tracking';
import { type Column, pathOfColumn, type Table } from '../schema/table';
import { sessionOf } from './transactions/session';
import { hookHydration } from './typeorm/hydration-hooks';

/** A row that TypeORM's own find has made an entity of. */
class FoundRow implements Hydration {
  readonly read: Column[] = [];

  constructor(readonly origin: Table) {}

  get unread(): readonly ColumnPath[] {
    return this.origin.metadata.nonVirtualColumns
      .filter((column) => !this.read.includes(column))
      .map(pathOfColumn);
  }
}

/** Prepares TypeORM's metadata of a guarded entity for its schema builder and its own `find`. */
export function adaptMetadata(table: Table): void {
  const { shape, metadata, version, owners } = table;
  if (version) version.transformer = undefined;

  // Items go with their owner, unless the relation says otherwise.
  for (const { column } of owners) {
    const relation = column.relationMetadata;
    if (relation && !relation.onDelete) for (const key of relation.foreignKeys) key.onDelete = 'CASCADE';
  }

  // TypeORM can insert the links of an inverse side that does not name its owner, but not look them up.
  for (const relation of metadata.manyToManyRelations) {
    relation.inverseRelation ??= relation.inverseEntityMetadata.relations.find(
      (other) => other.inverseRelation === relation,
    );
  }

  const needsState = shape.isRoot || shape.collections.length > 0;
  const loaded = (entity: Entity): void => {
    const state = trackLoaded(shape, entity, false);
    if (shape.isRoot && owners.length === 0 && Hydrated.get(entity) instanceof FoundRow)
      pointAtOwnItems(state);
  };
  hookHydration(metadata, {
    created(entity, runner) {
      clearOwned(shape, entity);
      Hydrated.set(entity, new FoundRow(table));
      if (!shape.isRoot) return;
      // A select that leaves out the version must not look like version 0.
      entity.version = undefined;
      sessionOf(runner)?.log.noteLoaded(entity);
    },
    columnSet(entity, column) {
      const row = Hydrated.get(entity);
      if (row instanceof FoundRow) row.read.push(column);
    },
    relationSet(entity, property) {
      const state = StateLink.get(entity);
      const isLate =
        state?.stored && shape.fieldsByProperty.has(property) && state.stored.values[property] === undefined;
      if (isLate) state.takeAsLoaded({ [property]: entity[property] });
    },
    loaded: needsState ? loaded : undefined,
  });
}
