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
  readonly columnSet: (entity: Entity, column: EntityMetadata['columns'][number]) => void;
  /** The `query` load strategy sets relations after the load event. */
  readonly relationSet: (entity: Entity, property: string) => void;
  /** After it has set columns and joined relations, and before any `@AfterLoad` of the entity. */
  readonly loaded: ((entity: Entity) => void) | undefined;
}

let merges = 0;

/** Runs `create` or `merge`, which fill entities from the caller's objects by the same calls as a find does from rows. */
export function merging<T>(work: () => T): T {
  merges++;
  try {
    return work();
  } finally {
    merges--;
  }
}

export function hookHydration(metadata: EntityMetadata, { created, columnSet, relationSet, loaded }: HydrationHooks): void {
  const create = metadata.create.bind(metadata);
  metadata.create = (runner, options): unknown => {
    const entity = create(runner, options) as Entity;
    if (options?.fromDeserializer && !options.pojo && merges === 0) created(entity, runner);
    return entity;
  };
  for (const column of metadata.columns) {
    const set = column.setEntityValue.bind(column);
    column.setEntityValue = (entity, value): void => {
      set(entity, value);
      columnSet(entity, column);
    };
  }
  for (const relation of metadata.relations) {
    const set = relation.setEntityValue.bind(relation);
    relation.setEntityValue = (entity, value): void => {
      set(entity, value);
      if (merges === 0) relationSet(entity, relation.propertyName);
    };
  }
  if (!loaded) return;
  const listener = {
    isAllowed: (entity: object) => entity.constructor === metadata.target,
    execute: loaded,
  } as unknown as EntityMetadata['afterLoadListeners'][number];
  metadata.afterLoadListeners = [listener, ...metadata.afterLoadListeners];
}
