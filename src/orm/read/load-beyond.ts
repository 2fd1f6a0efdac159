import type { EntityMetadata, QueryRunner } from 'typeorm';
import type { Entity } from '../../domain/shape/property-bags';
import { isObject, isPlainObject } from '../../domain/shape/values';
import { StateLink } from '../../domain/state/entity-state';
import { stateOf } from '../../mapping/shape-of';
import { isTree, valueKeyOf } from '../../schema/table';
import { contextOf } from '../context/context';
import { loadLate } from './late-load';
import type { LoadRequest } from './load-paths';
import { loadRelation } from './references';
import type { Loadable } from './select-plan';

/** Loads what stored entities lack of a request. Roots must still have the version that they were loaded with. */
export async function loadInto(
  runner: QueryRunner,
  metadata: EntityMetadata,
  entities: readonly Entity[],
  request: LoadRequest,
  withDeleted: boolean,
): Promise<void> {
  const table = contextOf(runner).tables.get(metadata.target);
  const roots = table?.shape.isRoot
    ? entities.map(stateOf).filter(({ stored, isItem }) => stored && !isItem)
    : [];
  if (table && roots.length > 0 && request.links.size + request.exits.length > 0)
    await loadLate(runner, table, roots, request.links);
  await loadBeyond(runner, entities, request, withDeleted);
}

/** Follows the relations that lead out of loaded aggregates, with one statement for each. */
export async function loadBeyond(
  runner: QueryRunner,
  entities: readonly Entity[],
  { exits }: LoadRequest,
  withDeleted: boolean,
): Promise<void> {
  for (const { way, metadata, relation, junction, beyond } of exits) {
    const property = junction?.shape.property ?? valueKeyOf(relation);
    const lacksIt = (entity: Entity): boolean =>
      entity[property] === undefined && StateLink.get(entity)?.shape.fieldsByProperty.has(property) !== false;
    const holders = way.reduce((owners, link) => below(owners, link), entities);
    if (!junction) await loadRelation(runner, metadata, holders.filter(lacksIt), relation, withDeleted);
    await loadInto(
      runner,
      relation.inverseEntityMetadata,
      [...new Set(valuesIn(holders, property))],
      beyond,
      withDeleted,
    );
  }
}

/** In a tree, a collection's name stands for every level. */
function below(owners: readonly Entity[], link: Loadable): readonly Entity[] {
  const next = valuesIn(owners, link.shape.property);
  return isTree(link) && next.length > 0 ? next.concat(below(next, link)) : next;
}

function valuesIn(entities: readonly Entity[], property: string): Entity[] {
  return entities
    .flatMap((entity) => entity[property])
    .filter((value) => isObject(value) && !isPlainObject(value));
}
