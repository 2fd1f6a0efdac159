/**
 * Every reach past the documented API of TypeORM and pg. Each has a test in test/orm/typeorm-internals.test.ts,
 * and the peer range of TypeORM stays as narrow as what those tests have run on.
 */
import * as pgUtils from 'pg/lib/utils';
import type { DataSource, EntityMetadata, QueryBuilder, QueryRunner, Table } from 'typeorm';
import { CommandUtils } from 'typeorm/commands/CommandUtils';
import { Query } from 'typeorm/driver/Query';
import { RdbmsSchemaBuilder } from 'typeorm/schema-builder/RdbmsSchemaBuilder';
import type { Entity } from '../../domain/shape/property-bags';

export type TextParser = (oid: number, text: string) => unknown;

/** A JavaScript value as pg would send it. */
export function toParameter(value: unknown): string | Buffer | null {
  return pgUtils.prepareValue(value);
}

/** Parses text as the runner's connection would, custom type parsers included. */
export async function textParserOf(runner: QueryRunner): Promise<TextParser> {
  const client = (await runner.connect()) as { getTypeParser(oid: number): (text: string) => unknown };
  return (oid, text) => client.getTypeParser(oid)(text);
}

/**
 * Runs a query with one text column through `runner.query()`, with its logging and events, and reads each row as
 * it arrives, while the server is still working on the next. pg calls a query's type parser at that moment.
 */
export async function queryEach<T>(
  runner: QueryRunner,
  sql: string,
  parameters: readonly unknown[],
  read: (text: string) => T,
): Promise<T[]> {
  const client = (await runner.connect()) as { query(config: object): Promise<unknown> };
  const results: T[] = [];
  const errors: unknown[] = [];
  const parser = (text: string): null => {
    try {
      if (errors.length === 0) results.push(read(text));
    } catch (error) {
      errors.push(error);
    }
    return null;
  };
  const types = { getTypeParser: () => parser };
  const connection = { query: (text: string, values: unknown) => client.query({ text, values, types }) };
  // Not Object.create(runner): V8 gives an object that serves as a prototype a shape of its own, which is slow.
  const reader = new Proxy(runner, {
    get: (target, name): unknown => (name === 'connect' ? () => connection : Reflect.get(target, name)),
  });
  const rows = (await reader.query(sql, parameters as unknown[])) as Record<string, string>[];
  if (errors.length > 0) throw errors[0];
  // pg-native has no type parsers for a single query.
  return results.length > 0 ? results : rows.map((row) => read(Object.values(row)[0]));
}

/** Loads a data source file exactly as the TypeORM CLI does. */
export function loadDataSourceFile(path: string): Promise<DataSource> {
  return CommandUtils.loadDataSource(path);
}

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

type Builder = QueryBuilder<object>;
type BuilderClass = new () => Record<string, (...args: unknown[]) => unknown>;
export type WriteCheck = (metadata: EntityMetadata, runner: QueryRunner | undefined) => void;

const BUILDER_SWITCHES = ['select', 'insert', 'update', 'delete', 'softDelete', 'restore', 'relation'];

/**
 * Returns a function that makes a query builder, and every builder that comes from it, call `check` before it
 * produces SQL that writes to an entity. All of TypeORM's writes are made by such builders.
 */
export function builderGuard(check: WriteCheck): <B>(builder: B) => B {
  const prototypes = new Map<object, object>();

  const subclassOf = (Base: BuilderClass): object => {
    const { prototype } = class extends Base {};
    const inherited = Base.prototype as InstanceType<BuilderClass>;
    for (const name of BUILDER_SWITCHES) {
      prototype[name] = function (this: Builder, ...args): unknown {
        return guard(inherited[name].apply(this, args));
      };
    }
    prototype.getQuery = function (this: Builder): unknown {
      const { queryType, mainAlias } = this.expressionMap;
      if (queryType !== 'select' && mainAlias?.hasMetadata) check(mainAlias.metadata, this.queryRunner);
      return inherited.getQuery.call(this);
    };
    prototypes.set(Base, prototype).set(prototype.constructor, prototype);
    return prototype;
  };
  const guard = <B>(builder: B): B => {
    const type = (builder as object).constructor as BuilderClass;
    return Object.setPrototypeOf(builder, prototypes.get(type) ?? subclassOf(type)) as B;
  };
  return guard;
}

export interface SchemaStep {
  readonly up: string;
  readonly down: string;
}

export interface SchemaExtension {
  /** Whether TypeORM must leave a constraint or index alone, though no entity declares it. */
  owns(name: string): boolean;
  plan(runner: QueryRunner): Promise<{ before: readonly SchemaStep[]; after: readonly SchemaStep[] }>;
}

/** Adds steps around TypeORM's own, in `synchronize`, `schema:log` and `migration:generate` alike. */
export function extendSchemaBuilder(dataSource: DataSource, extension: SchemaExtension): void {
  const isForeign = ({ name }: { name?: string }): boolean => !extension.owns(name ?? '');
  const hideOwned = (table: Table): void => {
    table.uniques = table.uniques.filter(isForeign);
    table.exclusions = table.exclusions.filter(isForeign);
    table.indices = table.indices.filter(isForeign);
  };

  class ExtendedSchemaBuilder extends RdbmsSchemaBuilder {
    protected override async executeSchemaSyncOperationsInProperOrder(): Promise<void> {
      const runner = this.queryRunner as unknown as { executeQueries(up: Query, down: Query): Promise<void> };
      const { before, after } = await extension.plan(this.queryRunner);
      this.tables.forEach(hideOwned);
      for (const { up, down } of before) await runner.executeQueries(new Query(up), new Query(down));
      await super.executeSchemaSyncOperationsInProperOrder();
      for (const { up, down } of after) await runner.executeQueries(new Query(up), new Query(down));
    }
  }
  dataSource.driver.createSchemaBuilder = () => new ExtendedSchemaBuilder(dataSource);
}

export type TransactionStep =
  | { readonly kind: 'commit' | 'rollback' }
  | { readonly kind: 'savepoint' | 'release' | 'rollback-to'; readonly name: string };

const END = /^\s*(COMMIT|ROLLBACK)\s*;?\s*$/i;
const SAVEPOINT = /^\s*(SAVEPOINT|RELEASE|ROLLBACK\s+TO)\s+(?:SAVEPOINT\s+)?("[^"]+"|\w+)\s*;?\s*$/i;

/**
 * Recognises the statements that TypeORM sends through `runner.query()` to end a transaction or a savepoint. Its
 * transaction events will not do: none fires when COMMIT fails or the connection is lost.
 */
export function transactionStep(sql: string): TransactionStep | undefined {
  const end = END.exec(sql);
  if (end) return { kind: end[1].toUpperCase() === 'COMMIT' ? 'commit' : 'rollback' };
  const savepoint = SAVEPOINT.exec(sql);
  if (!savepoint) return undefined;
  const verb = savepoint[1].toLowerCase();
  return { kind: verb === 'savepoint' || verb === 'release' ? verb : 'rollback-to', name: savepoint[2] };
}
