import { EntityManager, type EntityTarget, InstanceChecker, type SaveOptions } from 'typeorm';
import { UsageError } from '../domain/errors';
import { isObject } from '../domain/shape/values';
import { isInstance } from '../domain/state/tracking';
import type { Table } from '../schema/table';
import { contextOf } from './context/context';
import { directWriteError, isUnguarded, refuseDirectWrite } from './direct-writes';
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

  /**
   * When the SAVEPOINT of a nested transaction fails, TypeORM's own method rolls back the transaction around it, and
   * the caller's next save would then commit on its own.
   */
  override async transaction<T>(...args: unknown[]): Promise<T> {
    const runner = this.queryRunner;
    const work = args.at(-1) as (manager: EntityManager) => Promise<T>;
    if (!runner?.isTransactionActive || typeof work !== 'function')
      return super.transaction(...(args as [typeof work]));
    await runner.startTransaction();
    try {
      const result = await work(runner.manager);
      await runner.commitTransaction();
      return result;
    } catch (error) {
      await runner.rollbackTransaction().catch(() => undefined);
      throw error;
    }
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
    await this.transaction(async (manager: EntityManager) => {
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
