import type { EntityMetadata, QueryRunner } from 'typeorm';
import type { Entity } from '../../domain/shape/property-bags';

/** An empty entity, made as TypeORM makes one for a row, without the hooks of `hookHydration`. */
export function blankEntity(metadata: EntityMetadata): Entity {
  const original = Object.getPrototypeOf(metadata) as EntityMetadata;
  return original.create.call(metadata, undefined, { fromDeserializer: true }) as Entity;
}

export interface HydrationHooks {
  /** Before TypeORM sets any column. */
  readonly created: (entity: Entity, runner: QueryRunner | undefined) => void;
  /** After it has set columns and joined relations, and before any `@AfterLoad` of the entity. */
  readonly loaded: ((entity: Entity) => void) | undefined;
}

export function hookHydration(metadata: EntityMetadata, { created, loaded }: HydrationHooks): void {
  const create = metadata.create.bind(metadata);
  metadata.create = (runner, options): unknown => {
    const entity = create(runner, options) as Entity;
    if (options?.fromDeserializer && !options.pojo) created(entity, runner);
    return entity;
  };
  if (!loaded) return;
  const listener = {
    isAllowed: (entity: object) => entity.constructor === metadata.target,
    execute: loaded,
  } as unknown as EntityMetadata['afterLoadListeners'][number];
  metadata.afterLoadListeners = [listener, ...metadata.afterLoadListeners];
}
