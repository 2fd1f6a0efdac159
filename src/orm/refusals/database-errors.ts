import { ConflictError, refusal, type RuleViolationError } from '../../domain/errors';
import { isObject } from '../../domain/shape/values';
import type { CollectionState } from '../../domain/state/collection-state';
import type { EntityState } from '../../domain/state/entity-state';
import { collectionPath, commonPath, join } from '../../domain/state/path';
import { guardNamed } from '../../schema/guard-objects';
import { type Column, propertyOf, type Table } from '../../schema/table';
import type { Context } from '../context/context';
import { findMisfit } from './misfit';

/** The parts of PostgreSQL's error report that are read here. */
export interface DatabaseError {
  readonly code: string;
  readonly message: string;
  readonly constraint?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
}

/** The entities of one statement, with the values that it set where it set any. */
export interface Written {
  readonly states: readonly EntityState[];
  readonly columns?: readonly Column[];
  readonly rows?: readonly (readonly unknown[])[];
}

const SQLSTATE = {
  tooLong: '22001',
  notNull: '23502',
  restrict: '23001',
  foreignKey: '23503',
  unique: '23505',
  check: '23514',
  exclusion: '23P01',
  serialization: '40001',
  deadlock: '40P01',
};

/** The server's report, where the error has one. A lost connection has none. */
export function databaseError(error: unknown): DatabaseError | undefined {
  const report = isObject(error) ? error.driverError : undefined;
  return isObject(report) && 'severity' in report ? (report as unknown as DatabaseError) : undefined;
}

/** A deadlock or a serialisation failure becomes a `ConflictError` that has it as its cause. */
export function explainRace(error: unknown): unknown {
  const report = databaseError(error);
  if (report?.code !== SQLSTATE.serialization && report?.code !== SQLSTATE.deadlock) return error;
  const race = report.code === SQLSTATE.deadlock ? 'a deadlock' : 'a serialisation failure';
  return new ConflictError(`Another transaction got in the way (${race}). Reload and try again.`, {
    cause: report,
  });
}

/**
 * Explains a refusal by a rule's constraint or trigger, or by a deferred foreign key at the COMMIT of `saves`.
 * The original is not kept as a cause: its detail and parameters would put people's data into logs.
 */
export function explainRefusal(
  error: unknown,
  context: Context,
  saves: readonly { readonly collections: readonly CollectionState[] }[],
): unknown {
  const report = databaseError(error);
  if (!report?.constraint || !report.code.startsWith('23')) return error;
  const changed = saves.flatMap((save) => save.collections);
  const pathAmong = (matches: CollectionState[], otherwise: string): string =>
    matches.length === 1 ? collectionPath(matches[0]) : otherwise;

  const guard = guardNamed(context.guards, report.constraint);
  if (guard?.rule) {
    const { shape } = guard.link;
    const matches = changed.filter((collection) => collection.shape === shape);
    return refusal(guard.rule.name, pathAmong(matches, shape.name), guard.rule.message);
  }
  const referenced = referencedTable(context, report);
  if (!referenced || saves.length === 0) return error;
  const matches = changed.filter((collection) => collection.shape.item === referenced.shape);
  return inUse(context, report, referenced, pathAmong(matches, ''));
}

/** Explains why the database refused to delete rows of these tables. */
export function explainDelete(
  error: unknown,
  context: Context,
  deleted: readonly { readonly table: Table; readonly path: string }[],
): unknown {
  const report = databaseError(error);
  if (report?.code !== SQLSTATE.foreignKey && report?.code !== SQLSTATE.restrict) return error;
  // A foreign key that no entity declares is known only from the server's message.
  const referenced = referencedTable(context, report);
  const isMeant = ({ table }: { table: Table }): boolean =>
    referenced ? table === referenced : report.message.includes(`"${table.metadata.tableName}"`);
  const { table, path } = deleted.find(isMeant) ?? deleted[0];
  return inUse(context, report, table, path);
}

/** Explains why the database refused an insert or an update. */
export function explainWrite(error: unknown, context: Context, table: Table, written: Written): unknown {
  const report = databaseError(error);
  if (!report) return error;
  if (report.code.startsWith('22')) return explainMisfit(report, table, written);
  const { metadata, shape } = table;
  const path = commonPath(written.states);
  const at = (columns: readonly (Column | undefined)[] = []): string =>
    columns.length === 1 && columns[0] ? fieldPath(path, table, columns[0]) : path;
  const declared = [...metadata.uniques, ...metadata.indices, ...metadata.foreignKeys].find(
    ({ name }) => name === report.constraint,
  );

  switch (report.code) {
    case SQLSTATE.foreignKey:
      return refusal('reference', at(declared?.columns), 'refers to a row that does not exist');
    case SQLSTATE.unique:
      if (!declared && isPrimaryKey(context, table, report.constraint)) {
        return new ConflictError(
          `A ${shape.name} with this key is stored already. Load that one and change it.`,
        );
      }
      return refusal('unique', at(declared?.columns), `is taken by another ${shape.name}`);
    case SQLSTATE.notNull:
      return refusal(
        'not-null',
        at([metadata.findColumnWithDatabaseName(report.column ?? '')]),
        'must have a value',
      );
    case SQLSTATE.check:
    case SQLSTATE.exclusion:
      return refusal('constraint', path, `breaks the constraint ${report.constraint}`);
    default:
      return error;
  }
}

function explainMisfit(
  { code, message }: DatabaseError,
  table: Table,
  { states, columns = [], rows = [] }: Written,
): RuleViolationError {
  const isTooLong = code === SQLSTATE.tooLong;
  const problem = isTooLong ? 'is too long for its column' : `does not fit its column (SQLSTATE ${code})`;
  const misfit = findMisfit(columns, rows, { isTooLong, message });
  if (!misfit) return refusal('column-type', commonPath(states), `has a value that ${problem}`);
  return refusal('column-type', fieldPath(commonPath([states[misfit.index]]), table, misfit.column), problem);
}

function fieldPath(path: string, { shape }: Table, column: Column): string {
  return join(path, shape.fields.find((field) => field.property === propertyOf(column))?.name);
}

function referencedTable({ dataSource, tables }: Context, { constraint }: DatabaseError): Table | undefined {
  const keys = dataSource.entityMetadatas.flatMap((metadata) => metadata.foreignKeys);
  return tables.get(keys.find(({ name }) => name === constraint)?.referencedEntityMetadata.target);
}

function isPrimaryKey({ dataSource }: Context, { metadata, key }: Table, constraint = ''): boolean {
  const generated = dataSource.namingStrategy.primaryKeyName(metadata.tableName, [key.databaseName]);
  return [key.primaryKeyConstraintName, generated].includes(constraint) || constraint.endsWith('_pkey');
}

function inUse(context: Context, report: DatabaseError, table: Table, path: string): RuleViolationError {
  const user = context.dataSource.entityMetadatas.find(
    ({ tableName, schema }) => tableName === report.table && (schema ?? report.schema) === report.schema,
  );
  const name = user?.targetName || `the table ${report.table}`;
  return refusal('in-use', path, `the removed ${table.shape.name} is still in use by ${name}`);
}
