import type { EntityManager } from 'typeorm';
import type { Id } from '../domain/guarded-collection';
import type { EntityClass } from '../domain/shape/shape';
import type { EntityState } from '../domain/state/entity-state';
import type { AggregateRoot } from '../mapping/aggregate-root';
import { stateOf } from '../mapping/shape-of';
import { aggregates } from '../orm/aggregates';
import { contextOf, familyOf } from '../orm/context/context';
import { isCollection, linksOf, type Table } from '../schema/table';

const BATCH_SIZE = 100;

export type Progress = (rootsDone: number, rootsInAll: number) => void;

/** Every stored root with all its collections, a batch at a time. A root that another owns comes on its own too. */
export async function* allRoots(
  manager: EntityManager,
  onProgress: Progress | undefined,
): AsyncGenerator<{ table: Table; root: EntityState }> {
  const all = contextOf(manager).tables;
  const tables = [...all.values()].filter((table) => table.shape.isRoot && familyOf(all, table) === table);
  let [done, total] = [0, 0];
  for (const table of onProgress ? tables : [])
    total += await repositoryOf(manager, table).count({ withDeleted: true });
  for (const table of tables) {
    for await (const entity of repositoryOf(manager, table).iterate({
      ...whole(table),
      batchSize: table.collections.some(({ shape }) => shape.isLarge) ? 1 : BATCH_SIZE,
    })) {
      yield { table, root: stateOf(entity) };
      onProgress?.(++done, total);
    }
  }
}

export async function wholeRoot(manager: EntityManager, table: Table, id: unknown): Promise<EntityState> {
  return stateOf(await repositoryOf(manager, table).get(id as Id, whole(table)));
}

function repositoryOf(
  manager: EntityManager,
  { shape }: Table,
): ReturnType<typeof aggregates<AggregateRoot>> {
  return aggregates(shape.type as EntityClass<AggregateRoot>, manager);
}

function whole(table: Table): { load: never[]; withDeleted: true } {
  return { load: pathsBelow(table) as never[], withDeleted: true };
}

function pathsBelow(table: Table): string[] {
  return linksOf(table)
    .filter(isCollection)
    .flatMap(({ shape, item }) => [
      shape.name,
      ...(item === table ? [] : pathsBelow(item)).map((path) => `${shape.name}.${path}`),
    ]);
}
