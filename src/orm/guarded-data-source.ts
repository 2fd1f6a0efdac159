import { dirname } from 'node:path';
import { DataSource, type DataSourceOptions, type EntityManager, type QueryRunner } from 'typeorm';
import type { ReplicationMode } from 'typeorm/driver/types/ReplicationMode';
import { MappingError } from '../domain/errors';
import { guardObjects } from '../schema/guard-objects';
import { buildTables } from '../schema/tables';
import { adaptMetadata } from './adapt-metadata';
import {
  type AfterCommitListener,
  ChangeListeners,
  type InTransactionListener,
} from './context/change-listeners';
import { type Context, registerContext } from './context/context';
import { identifyDatabase } from './context/origins';
import { refuseDirectWrite } from './direct-writes';
import { GuardedManager } from './guarded-manager';
import { ruleSchema } from './rule-schema';
import { explainFailures } from './transactions/explain-failures';
import { Session } from './transactions/session';
import { builderGuard } from './typeorm/builder-guard';
import { watchClients } from './typeorm/pooled-clients';
import { extendSchemaBuilder } from './typeorm/schema-builder';

/** Lets the command line, which may run from another copy of this library, find the copy that made a data source. */
export const LIBRARY_FOLDER = Symbol.for('typeorm-guarded.folder');

const guardBuilder = builderGuard(refuseDirectWrite);

/** A TypeORM `DataSource` for PostgreSQL that loads, saves and migrates aggregate roots. Other entities are as usual. */
export class GuardedDataSource extends DataSource {
  readonly #listeners = new ChangeListeners();
  #context: Context | undefined;

  constructor(options: DataSourceOptions) {
    if (options.type !== 'postgres') {
      throw new MappingError(`GuardedDataSource needs type: 'postgres', not '${options.type}'.`);
    }
    super(options);
    Object.defineProperty(this, LIBRARY_FOLDER, { value: dirname(__dirname) });
    registerContext(this, undefined);
    watchClients(this, (client) => new Session(client));
    extendSchemaBuilder(this, ruleSchema(this));

    const createQueryBuilder = this.createQueryBuilder.bind(this) as (...args: unknown[]) => never;
    this.createQueryBuilder = (...args: unknown[]) => guardBuilder(createQueryBuilder(...args));
  }

  /**
   * Calls `listener` once for each saved or removed root, after the outermost commit. The save does not wait for
   * it. What it throws goes to `onError`, by default a process warning. Returns a function that unsubscribes.
   */
  afterCommit(listener: AfterCommitListener, onError?: (error: unknown) => void): () => void {
    return this.#listeners.addAfterCommit(listener, onError);
  }

  /**
   * Calls and awaits `listener` inside the transaction of each save, for an outbox or an audit table. If it throws,
   * the save is rolled back. Returns a function that unsubscribes.
   */
  inTransaction(listener: InTransactionListener): () => void {
    return this.#listeners.addInTransaction(listener);
  }

  override async initialize(): Promise<this> {
    await super.initialize();
    await identifyDatabase(this);
    return this;
  }

  override createEntityManager(queryRunner?: QueryRunner): EntityManager {
    return new GuardedManager(this, queryRunner);
  }

  override createQueryRunner(mode?: ReplicationMode): QueryRunner {
    const runner = super.createQueryRunner(mode);
    if (this.#context) explainFailures(runner, this.#context);
    return runner;
  }

  protected override async buildMetadatas(): Promise<void> {
    await super.buildMetadatas();
    const tables = buildTables(this);
    for (const table of tables.values()) adaptMetadata(table);
    this.#context = { dataSource: this, tables, guards: guardObjects(tables), listeners: this.#listeners };
    registerContext(this, this.#context);
  }
}
