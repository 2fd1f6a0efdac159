import type { ColumnPath, Entity } from '../../domain/shape/property-bags';
import { StateLink } from '../../domain/state/entity-state';
import { Hydrated, type Hydration } from '../../domain/state/hydration';
import { pointAtOwnItems } from '../../domain/state/own-items';
import { clearOwned, trackLoaded } from '../../domain/state/tracking';
import {
  isJunction,
  linksOf,
  pathOfColumn,
  relationOf,
  valueKeyOf,
  type Column,
  type Relation,
  type Table,
} from '../../schema/table';
import { sessionOf } from '../transactions/session';
import { hookHydration } from '../typeorm/hydration-hooks';

let isHydrating = false;

/** A row that TypeORM's own find has made an entity of. */
class FoundRow implements Hydration {
  readonly read: Column[] = [];

  constructor(
    readonly origin: Table,
    private readonly columns: readonly Column[],
  ) {
    if (!isHydrating) queueMicrotask(() => (isHydrating = false));
    isHydrating = true;
  }

  /** TypeORM makes all the entities of a query in one go. */
  get isInProgress(): boolean {
    return isHydrating;
  }

  get unread(): readonly ColumnPath[] {
    return this.read.length >= this.columns.length &&
      this.read.every((column, index) => column === this.columns[index])
      ? []
      : this.columns.filter((column) => !this.read.includes(column)).map(pathOfColumn);
  }
}

/** Makes the entities that TypeORM's own find loads count as stored. */
export function trackFoundRows(table: Table): void {
  const { shape, metadata, owners } = table;
  const columns = table.columns.filter(({ isVirtual }) => !isVirtual);
  const needsState = shape.isRoot || shape.collections.length > 0;
  const loaded = (entity: Entity): void => {
    const state = trackLoaded(shape, entity, false);
    if (shape.isRoot && owners.length === 0 && Hydrated.get(entity) instanceof FoundRow)
      pointAtOwnItems(state);
  };
  // Linked entities may be plain ones, which bear no mark of having been loaded. Their list does.
  for (const link of linksOf(table).filter(isJunction)) {
    const relation = relationOf(table, link);
    const set = relation.setEntityValue.bind(relation);
    relation.setEntityValue = (entity, value): void => {
      if (Array.isArray(value)) Hydrated.set(value, { origin: table, unread: [] });
      set(entity, value);
    };
  }
  hookHydration(metadata, {
    created(entity, runner) {
      clearOwned(shape, entity);
      Hydrated.set(entity, new FoundRow(table, columns));
      // Made now, so that the columns are the last properties, which `seal` needs to keep an item compact.
      StateLink.set(entity, undefined);
      if (!shape.isRoot) return;
      // A select that leaves out the version must not look like version 0.
      entity[shape.version] = undefined;
      sessionOf(runner)?.log.noteLoaded(entity);
    },
    columnSet(entity, column) {
      const row = Hydrated.get(entity);
      if (row instanceof FoundRow) row.read.push(column);
    },
    relationSet: (entity, relation) => noteLateRelation(entity, relation, relation.getEntityValue(entity)),
    loaded: needsState ? loaded : undefined,
  });
}

/** A relation that TypeORM loads after its entity is no change to it. */
export function noteLateRelation(entity: Entity, relation: Relation, value: unknown): void {
  const state = StateLink.get(entity);
  const property = valueKeyOf(relation);
  if (
    state?.stored &&
    state.shape.fieldsByProperty.has(property) &&
    state.stored.values[property] === undefined
  ) {
    state.takeAsLoaded({ [property]: value });
  }
}
