import type { EntityMetadata } from 'typeorm';
import type { Entity } from '../../domain/shape/property-bags';
import type { CollectionShape } from '../../domain/shape/shape';
import { isObject } from '../../domain/shape/values';
import { StateLink } from '../../domain/state/entity-state';
import { refuseItems } from '../../domain/state/public-name';
import { contextOf } from '../context/context';

/**
 * One step of `create`, `merge` or `preload`. Items cannot come in this way. A guarded entity that a relation leads
 * to is taken as it is, since TypeORM's copy of it would have no items and no state.
 */
export function mergeInto(
  entity: Entity,
  source: Entity,
  metadata: EntityMetadata,
  copy: (source: Entity) => void,
): void {
  if (entity === source) return;
  const { tables } = contextOf(metadata);
  const collections = tables.get(metadata.findInheritanceMetadata(source).target)?.shape.collections ?? [];
  refuseCollections(entity, source, collections);

  const isGuarded = (value: unknown): boolean =>
    isObject(value) &&
    (StateLink.get(value) !== undefined || tables.get(value.constructor)?.shape.isRoot === true);
  const hidden = new Set(collections.flatMap(({ name, property }) => [name, property]));
  const kept = metadata.relations.filter(
    ({ propertyPath, isLazy }) =>
      !hidden.has(propertyPath) && !isLazy && [source[propertyPath]].flat().some(isGuarded),
  );
  const views = new Map<unknown, unknown>([...hidden].map((name) => [name, undefined]));
  for (const { propertyName } of kept) {
    const value = source[propertyName];
    views.set(
      propertyName,
      Array.isArray(value) ? value.filter((related) => !isGuarded(related)) : undefined,
    );
  }
  copy(
    views.size === 0
      ? source
      : new Proxy(source, {
          get: (target, name): unknown => (views.has(name) ? views.get(name) : Reflect.get(target, name)),
        }),
  );

  for (const { propertyName, inverseEntityMetadata: other } of kept) {
    const value = source[propertyName];
    const given = Array.isArray(value) ? (value.filter(isGuarded) as Entity[]) : undefined;
    const isReplaced = (earlier: Entity): boolean =>
      !!given?.some((related) => related === earlier || other.compareEntities(related, earlier));
    entity[propertyName] = given
      ? [...(entity[propertyName] as Entity[]).filter((earlier) => !isReplaced(earlier)), ...given]
      : value;
  }
}

/** Refuses an object that TypeORM would take for this entity, and whose items it would pass over. */
export function refuseCollections(
  entity: Entity,
  source: Entity,
  collections: readonly CollectionShape[],
): void {
  for (const shape of collections) {
    const items =
      source[shape.property] ?? (Object.hasOwn(source, shape.name) ? source[shape.name] : undefined);
    if (Array.isArray(items) && items.length > 0) refuseItems(entity, shape, items, 'given as data');
  }
}
