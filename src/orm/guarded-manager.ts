import { EntityManager, type EntityTarget, InstanceChecker, type SaveOptions } from 'typeorm';
import { UsageError } from '../domain/errors';
import { isObject } from '../domain/shape/values';
import { isInstance } from '../domain/state/tracking';
import type { Table } from '../schema/table';
import { contextOf, withRunner } from './context/context';
import { directWriteError, isUnguarded, refuseDirectWrite } from './direct-writes';
import { allOrNone, transact } from './transactions/all-or-none';
import { merging } from './typeorm/hydration-hooks';
import { persist } from './write/persist';
import type { WriteMode } from './write/save-call';

/** Sends roots to the one writer, and everything else to TypeORM. */
export class GuardedManager extends EntityManager {
  override save(...args: unknown[]): Promise<never> {
    return this.route('save', args);
  }

  override remove(...args: unknown[]): Promise<never> {
    return this.route('remove', args);
  }

  override softRemove(...args: unknown[]): Promise<never> {
    return this.route('softRemove', args);
  }

  override recover(...args: unknown[]): Promise<never> {
    return this.route('recover', args);
  }

  override create(...args: unknown[]): never {
    return merging(() => super.create<never, never>(...(args as [never, never])));
  }

  override merge(...args: unknown[]): never {
    return merging(() => super.merge(...(args as [never, never])));
  }

  /** TypeORM's own method rolls back the transaction around a nested one whose SAVEPOINT or subscriber fails. */
  override async transaction<T>(...args: unknown[]): Promise<T> {
    const work = args.at(-1) as (manager: EntityManager) => Promise<T>;
    if (typeof work !== 'function' || this.queryRunner?.isReleased)
      return super.transaction(...(args as [typeof work]));
    const isolation = args.length > 1 ? (args[0] as Parameters<typeof transact>[1]) : undefined;
    return withRunner(this, 'write', (runner) => transact(runner, isolation, () => work(runner.manager)));
  }

  override async clear<Entity>(target: EntityTarget<Entity>, options?: { cascade?: boolean }): Promise<void> {
    refuseDirectWrite(this.dataSource.getMetadata(target), this.queryRunner);
    return super.clear(target, options);
  }

  private async route(mode: WriteMode, args: unknown[]): Promise<never> {
    const isTarget = !isObject(args[0]) || InstanceChecker.isEntitySchema(args[0]);
    const target = args.length > 1 && isTarget ? (args[0] as EntityTarget<object>) : undefined;
    const [given, options] = (target ? args.slice(1) : args) as [unknown, SaveOptions | undefined];
    const entities: unknown[] = Array.isArray(given) ? given : [given];
    const plainly = (manager: EntityManager, what: unknown): Promise<unknown> =>
      (EntityManager.prototype[mode] as (...all: unknown[]) => Promise<unknown>).call(
        manager,
        ...(target ? [target] : []),
        what,
        options,
      );

    const roots = new Set(entities.filter((entity) => this.isRoot(entity, target)) as object[]);
    if (roots.size === 0) return plainly(this, given) as Promise<never>;
    const others = entities.filter((entity) => !roots.has(entity as object));
    if (others.length === 0) {
      await persist(this, mode, [...roots], options);
      return given as never;
    }

    // A mixed list is one transaction, in which a row is written after the rows that it refers to.
    const refersToRoot = (entity: unknown): boolean =>
      isObject(entity) && Object.values(entity).some((value) => roots.has(value as object));
    const batches = [others.filter((entity) => !refersToRoot(entity)), others.filter(refersToRoot)];
    const [first, last] = mode === 'remove' ? batches.reverse() : batches;
    await allOrNone(this, async ({ manager }) => {
      await plainly(manager, first);
      await persist(manager, mode, [...roots], options);
      await plainly(manager, last);
    });
    return given as never;
  }

  /** Refuses what is guarded but cannot be checked: an item on its own, or a plain object in a root's place. */
  private isRoot(entity: unknown, target: EntityTarget<object> | undefined): boolean {
    if (!isObject(entity)) return false;
    const type = target ? this.dataSource.getMetadata(target).target : entity.constructor;
    const table: Table | undefined = contextOf(this).tables.get(type);
    if (!table) return false;
    if (table.shape.isRoot && isInstance(table.shape, entity)) return true;
    if (isUnguarded(this.queryRunner) && !table.shape.isRoot) return false;
    if (!table.shape.isRoot) throw directWriteError(table);
    throw new UsageError(
      `A plain object cannot stand in for ${table.shape.name}: it has no version to check and no rules. ` +
        `Load the ${table.shape.name}, change it and save that, or use aggregates().modify().`,
    );
  }
}
