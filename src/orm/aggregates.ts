import { setTimeout as sleep } from 'node:timers/promises';
import { EntityManager, InstanceChecker, type SelectQueryBuilder } from 'typeorm';
import { ConflictError, MappingError, NotFoundError, UsageError } from '../domain/errors';
import type { Id } from '../domain/guarded-collection';
import type { Entity } from '../domain/shape/property-bags';
import type { EntityClass } from '../domain/shape/shape';
import { identityOf } from '../domain/shape/values';
import { isInstance } from '../domain/shape/variants';
import { withParts } from '../domain/state/parts';
import type { AggregateRoot } from '../mapping/aggregate-root';
import { isRootClass } from '../mapping/declarations';
import { shapeOf, stateOf } from '../mapping/shape-of';
import { dataSourceOf } from '../mapping/typeorm-version';
import type { Table } from '../schema/table';
import type { AggregateRepository, GetOptions, ModifyOptions } from './aggregate-repository';
import { assertGuarded, contextOf, managerOf, tableOf, withRunner, type Source } from './context/context';
import { couldBeKey } from './read/keys';
import { loadBeyond, loadInto } from './read/load-beyond';
import { resolveLoadPaths } from './read/load-paths';
import type {} from './read/names';
import { checkOptions, wholeNumber } from './read/options';
import type { FilterOptions, FindOptions, IterateOptions, LoadPath } from './read/query-types';
import { countRoots, findRoots, type RootRequest } from './read/root-query';
import { planFor } from './read/select-plan';
import { isInTransaction } from './transactions/all-or-none';
import { persist } from './write/persist';

const FILTER_OPTIONS = ['where', 'from', 'withDeleted'];
const FIND_OPTIONS = [...FILTER_OPTIONS, 'load', 'order', 'skip', 'take'];
const DEFAULT_BATCH_SIZE = 500;
const DEFAULT_RETRIES = 15;
const BACK_OFF = { firstMs: 8, longestMs: 500 };
const ID_IN_MESSAGE = 60;

/** The repository for a root class. It works in the transaction of the given manager, or else in the one around the call. */
export function aggregates<Root extends AggregateRoot>(
  type: EntityClass<Root>,
  source: Source,
): AggregateRepository<Root> {
  if (InstanceChecker.isDataSource(source)) assertGuarded(source);
  else if (source instanceof EntityManager && dataSourceOf(source)) assertGuarded(dataSourceOf(source));
  if (!isRootClass(type))
    throw new MappingError(`${type.name} is not an AggregateRoot. Go through its root.`);
  return new Repository(type, source);
}

class Repository<Root extends AggregateRoot> implements AggregateRepository<Root> {
  constructor(
    private readonly type: EntityClass<Root>,
    private readonly source: Source,
  ) {}

  async get(id: Id, options: GetOptions<Root> = {}): Promise<Root> {
    checkOptions('get', options, ['load', 'withDeleted']);
    return this.getFrom('read', id, options);
  }

  async find(options: FindOptions<Root> = {}): Promise<Root[]> {
    checkOptions('find', options, FIND_OPTIONS);
    return this.run('read', options as RootRequest);
  }

  async findOne(options: FindOptions<Root>): Promise<Root | null> {
    checkOptions('findOne', options, FIND_OPTIONS);
    return (await this.find({ ...options, take: 1 })).at(0) ?? null;
  }

  async count(options: FilterOptions<Root> = {}): Promise<number> {
    checkOptions('count', options, FIND_OPTIONS);
    const { tables } = contextOf(this.manager);
    return withRunner(this.manager, 'read', (runner) => countRoots(runner, tables, this.table, options));
  }

  async *iterate(options: IterateOptions<Root> = {}): AsyncGenerator<Root, void> {
    checkOptions('iterate', options, [...FILTER_OPTIONS, 'load', 'batchSize']);
    const take = wholeNumber('batchSize', options.batchSize ?? DEFAULT_BATCH_SIZE, 1);
    for (let last: unknown; ;) {
      const batch = await this.run('read', {
        ...(options as RootRequest),
        order: {},
        take,
        key: last === undefined ? undefined : ['>', last],
      });
      if (batch.length > 0) last = stateOf(batch[batch.length - 1]).key;
      yield* batch;
      if (batch.length < take) return;
    }
  }

  createQueryBuilder(alias: string): SelectQueryBuilder<Root> {
    return this.manager.createQueryBuilder<Root>(this.table.metadata.target, alias);
  }

  async load<Roots extends Root | readonly Root[]>(roots: Roots, ...names: LoadPath<Root>[]): Promise<Roots> {
    const { manager, table } = this;
    const request = resolveLoadPaths(contextOf(manager).tables, table.metadata, names);
    const list = this.listOf(roots);
    await withRunner(manager, 'write', (runner) => loadInto(runner, table.metadata, list, request, false));
    return roots;
  }

  async save<Roots extends Root | readonly Root[]>(roots: Roots): Promise<Roots> {
    await persist(this.manager, 'save', this.listOf(roots));
    return roots;
  }

  async remove(roots: Root | readonly Root[]): Promise<void> {
    await persist(this.manager, 'remove', this.listOf(roots));
  }

  async modify(id: Id, change: (root: Root) => unknown, options: ModifyOptions<Root> = {}): Promise<Root> {
    checkOptions('modify', options, ['expectedVersion', 'retries', 'load']);
    const { expectedVersion, load } = options;
    const retries = wholeNumber('retries', options.retries ?? DEFAULT_RETRIES);
    for (let attempt = 0; ; attempt++) {
      const root = await this.getFrom('write', id, { load });
      const { version, label } = stateOf(root);
      if (expectedVersion !== undefined && Number(version) !== expectedVersion) {
        throw new ConflictError(`${label} is at version ${String(version)}, not ${expectedVersion}.`);
      }
      await change(root);
      const parts = withParts(stateOf(root)).map((part) => [part, part.storedVersion] as const);
      try {
        return await this.save(root);
      } catch (error) {
        // A subscriber can throw after the commit.
        const isStored = parts.some(([part, before]) => part.storedVersion !== before);
        if (isStored || expectedVersion !== undefined || attempt >= retries || !this.canRetry(error))
          throw error;
      }
      await sleep(Math.random() * Math.min(BACK_OFF.longestMs, BACK_OFF.firstMs * 2 ** attempt));
    }
  }

  private get manager(): EntityManager {
    return managerOf(this.source);
  }

  private get table(): Table {
    return tableOf(contextOf(this.manager), this.type);
  }

  /** A deadlock or a serialisation failure in the caller's transaction is mended only by running all of it again. */
  private canRetry(error: unknown): boolean {
    return error instanceof ConflictError && !(error.cause && isInTransaction(this.manager.queryRunner));
  }

  private async getFrom(access: 'read' | 'write', id: Id, options: GetOptions<Root>): Promise<Root> {
    const found = couldBeKey(this.table, id)
      ? await this.run(access, { ...(options as RootRequest), key: ['=', id] })
      : [];
    if (found.length > 0) return found[0];
    throw new NotFoundError(`There is no ${this.type.name} ${identityOf(id).slice(0, ID_IN_MESSAGE)}.`);
  }

  private run(access: 'read' | 'write', request: RootRequest): Promise<Root[]> {
    const { table, manager } = this;
    const { tables } = contextOf(manager);
    const load = resolveLoadPaths(tables, table.metadata, request.load);
    return withRunner(manager, access, async (runner) => {
      const roots = await findRoots(runner, tables, planFor(table, load.links, true), request);
      if (load.exits.length > 0) await loadBeyond(runner, roots, load, request.withDeleted ?? false);
      return roots as object[] as Root[];
    });
  }

  private listOf(roots: unknown): readonly Entity[] {
    const list: readonly unknown[] = Array.isArray(roots) ? roots : [roots];
    const shape = shapeOf(this.type);
    if (list.every((root) => isInstance(shape, root))) return list;
    throw new UsageError(
      `This takes instances of ${shape.name}. A plain object or a copy has no version to check and no rules: ` +
        `load the ${shape.name}, change it and save that, or use modify().`,
    );
  }
}
