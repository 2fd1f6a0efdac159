import type { SelectQueryBuilder } from 'typeorm';
import type { Id } from '../domain/guarded-collection';
import type { FilterOptions, FindOptions, IterateOptions, LoadOptions, LoadPath } from './read/query-types';

/** Options of `get`. */
export interface GetOptions<Root> extends LoadOptions<Root> {
  /** Also finds a root that was soft-removed. */
  readonly withDeleted?: boolean;
}

/** Options of `modify`. */
export interface ModifyOptions<Root> extends LoadOptions<Root> {
  /** The version that the caller last saw, such as an HTTP ETag. Any other is a `ConflictError`, with no retry. */
  readonly expectedVersion?: number;
  /** How often to start again after a conflict. Defaults to 15. */
  readonly retries?: number;
}

/** Loads and saves whole aggregates. Each load is one statement, and so one snapshot. */
export interface AggregateRepository<Root extends object> {
  /** The root with this id. Throws `NotFoundError` when there is none. */
  get(id: Id, options?: GetOptions<Root>): Promise<Root>;

  /** The roots that match, by default in the order of their keys. */
  find(options?: FindOptions<Root>): Promise<Root[]>;

  /** The first root that matches, or `null`. */
  findOne(options: FindOptions<Root>): Promise<Root | null>;

  /** How many roots match. It takes the options of `find`, and passes over the order and paging. */
  count(options?: FilterOptions<Root>): Promise<number>;

  /** Every root that matches, in the order of their keys, a batch at a time. */
  iterate(options?: IterateOptions<Root>): AsyncIterableIterator<Root>;

  /** A query builder on the root's table, to pass to `find({ from })`. */
  createQueryBuilder(alias: string): SelectQueryBuilder<Root>;

  /** Loads collections into roots that lack them. A root that has moved on to another version is a `ConflictError`. */
  load<Roots extends Root | readonly Root[]>(roots: Roots, ...names: LoadPath<Root>[]): Promise<Roots>;

  /** Checks the rules and versions, then writes what changed: all of it or none. */
  save<Roots extends Root | readonly Root[]>(roots: Roots): Promise<Roots>;

  /** Checks the versions, then deletes the roots and all that they own. */
  remove(roots: Root | readonly Root[]): Promise<void>;

  /** Loads a root, calls `change` and saves. After a conflict it starts again, so `change` may run more than once. */
  modify(id: Id, change: (root: Root) => unknown, options?: ModifyOptions<Root>): Promise<Root>;
}
