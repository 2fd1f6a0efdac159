import { EntityManager } from 'typeorm';
import type { PendingChanges, RowChange } from '../../domain/pending/unsaved-rows';
import type { Entity } from '../../domain/shape/property-bags';
import { isObject } from '../../domain/shape/values';
import type { EntityState } from '../../domain/state/entity-state';
import { expose } from '../../domain/state/seal';
import { walk } from '../../domain/state/walk';
import type { Relation, Table } from '../../schema/table';
import { byTable, type Context, tableOf } from '../context/context';
import type { Write } from './save-call';

/* A guarded entity's relations to plain entities keep TypeORM's meaning, so TypeORM writes them. */

const cascading = new WeakMap<Context, boolean>();

function cascades(relation: Relation): boolean {
  return relation.isCascadeInsert || relation.isCascadeUpdate;
}

function relationsOf({ shape, metadata }: Table): Relation[] {
  return metadata.relations.filter(
    ({ persistenceEnabled, propertyName }) => persistenceEnabled && !shape.ownerLinks.includes(propertyName),
  );
}

/** The plain entities in memory that saving these roots cascades to. */
function cascadeTargets(
  context: Context,
  roots: readonly EntityState[],
): { state: EntityState; relation: Relation; related: object[] }[] {
  if (!cascading.has(context)) {
    cascading.set(
      context,
      [...context.tables.values()].some((table) => relationsOf(table).some(cascades)),
    );
  }
  const targets: ReturnType<typeof cascadeTargets> = [];
  const collect = (state: EntityState): void => {
    for (const relation of relationsOf(tableOf(context, state.shape.type)).filter(cascades)) {
      const related = [state.current[relation.propertyName]].flat().filter(isObject);
      if (related.length > 0) targets.push({ state, relation, related });
    }
  };
  if (cascading.get(context)) for (const root of roots) walk(root, collect);
  return targets;
}

export function hasCascades(context: Context, root: EntityState): boolean {
  return cascadeTargets(context, [root]).length > 0;
}

/** Saves the entities that our rows point at, and tells whether there were any. */
export async function cascadeBefore(write: Write, roots: readonly EntityState[]): Promise<boolean> {
  const targets = cascadeTargets(write.context, roots).filter(({ relation }) => relation.isWithJoinColumn);
  for (const { relation, related } of targets) await cascade(write, relation, related);
  return targets.length > 0;
}

/** Saves the entities that point at our rows, then the memberships of to-many relations that changed. */
export async function saveRelationsAfter(
  write: Write,
  roots: readonly EntityState[],
  changes: readonly PendingChanges[],
): Promise<void> {
  const { context } = write;
  for (const { state, relation, related } of cascadeTargets(context, roots)) {
    if (relation.isWithJoinColumn) continue;
    const inverse = relation.isManyToMany ? undefined : relation.inverseRelation;
    if (inverse) for (const entity of related) Reflect.set(entity, inverse.propertyName, expose(state));
    await cascade(write, relation, related);
  }

  for (const table of context.tables.values()) {
    const names = relationsOf(table).flatMap((relation) =>
      relation.isWithJoinColumn ? [] : relation.propertyName,
    );
    if (names.length === 0) continue;
    const rows = changes.flatMap(({ inserts, updates }) => [
      ...inserts.map((row) => ({ row, set: names })),
      ...updates.map((row) => ({
        row,
        set: names.filter((name) => row.changed.some((f) => f.property === name)),
      })),
    ]);
    const stubs: Entity[] = [];
    for (const { row, set } of rows) {
      const given =
        row.state.shape === table.shape ? set.filter((name) => row.values[name] !== undefined) : [];
      if (given.length === 0) continue;
      stubs.push({
        ...keyOnly(table, row.state),
        ...Object.fromEntries(given.map((name) => [name, row.values[name]])),
      });
    }
    await saveMemberships(write, table, stubs);
  }
  for (const { inserts, updates } of changes)
    for (const row of [...inserts, ...updates]) refreshRelationIds(context, row);
}

/** TypeORM deletes the junction rows of a removed entity itself, so their foreign keys need not cascade. */
export async function unlinkRemoved(write: Write, changes: readonly PendingChanges[]): Promise<void> {
  for (const [table, states] of byTable(
    write.context,
    changes.flatMap(({ deletes }) => deletes),
    (state) => state,
  )) {
    const emptied = relationsOf(table).flatMap(({ junctionEntityMetadata, propertyName }) =>
      junctionEntityMetadata ? [[propertyName, []]] : [],
    );
    if (emptied.length === 0) continue;
    await saveMemberships(
      write,
      table,
      states.map((state) => ({ ...keyOnly(table, state), ...(Object.fromEntries(emptied) as object) })),
    );
  }
}

function keyOnly({ keys }: Table, { stored }: EntityState): Entity {
  return Object.fromEntries(keys.map(({ propertyName }) => [propertyName, stored?.values[propertyName]]));
}

/** With only the key and the relations set, TypeORM finds no column to write, and sends no event for the entity. */
async function saveMemberships(
  { runner, turn, options }: Write,
  { metadata }: Table,
  stubs: readonly Entity[],
): Promise<void> {
  if (stubs.length === 0) return;
  await turn.lend(() => EntityManager.prototype.save.call(runner.manager, metadata.target, stubs, options));
}

/** As TypeORM does after a save, for the relations that are loaded. */
function refreshRelationIds(context: Context, { state }: RowChange): void {
  for (const relationId of tableOf(context, state.shape.type).metadata.relationIds) {
    const { propertyName } = relationId.relation;
    const probe: Entity = { [propertyName]: expose(state)[propertyName] };
    if (
      !state.shape.fieldsByProperty.get(relationId.propertyName)?.fixed ||
      probe[propertyName] === undefined
    )
      continue;
    relationId.setValue(probe);
    state.takeAsLoaded({ [relationId.propertyName]: probe[relationId.propertyName] ?? null });
  }
}

async function cascade(
  { runner, turn, options }: Write,
  relation: Relation,
  related: readonly object[],
): Promise<void> {
  const { inverseEntityMetadata: metadata, isCascadeInsert, isCascadeUpdate } = relation;
  // An id does not show that a row exists: it may be a natural key, or left over from a rollback.
  const ids =
    isCascadeInsert === isCascadeUpdate
      ? []
      : related.flatMap((entity) => metadata.getEntityIdMap(entity) ?? []);
  const builder = runner.manager
    .createQueryBuilder<object>(metadata.target, 'entity')
    .withDeleted()
    .callListeners(false);
  const stored = ids.length > 0 ? await builder.whereInIds(ids).getMany() : [];
  const allowed = related.filter((entity) =>
    stored.some((row) => metadata.compareEntities(row, entity)) ? isCascadeUpdate : isCascadeInsert,
  );
  await turn.lend(() => runner.manager.save(metadata.target, allowed, options));
}
