import { ConflictError, refusal, RuleViolationError } from '../../domain/errors';
import { flagOf } from '../../domain/rules/one-primary';
import type { CollectionShape, Shape } from '../../domain/shape/shape';
import type { CollectionState } from '../../domain/state/collection-state';
import { collectionPath, commonPath } from '../../domain/state/path';
import { guardNamed } from '../../schema/guard-objects';
import { placeOf, type Column, type Table } from '../../schema/table';
import type { Context } from '../context/context';
import { findConstraint, type Ask, type BrokenConstraint } from './broken-constraint';
import { explainMisfit, fieldPath, type SentRows } from './misfit';
import { serverReport, SQLSTATE, type ServerReport } from './server-report';

/** The entities whose rows a save or a statement wrote, and those whose rows it deleted. */
export interface TouchedTables {
  readonly written: ReadonlySet<Shape>;
  readonly deleted: ReadonlySet<Shape>;
}

export interface SaveSummary extends TouchedTables {
  /** The collections that the save changed. */
  readonly collections: readonly CollectionState[];
}

/** What the database was asked to do, as far as is known, and how to name a table's part in that. */
interface Attempt extends TouchedTables {
  pathIn(table: Table): string;
  pathOf(collection: CollectionShape): string;
}

/**
 * Explains a refusal by a rule's constraint or trigger, or by any deferred constraint at the COMMIT of `saves`.
 * The original is not kept as a cause: its detail and parameters would put people's data into logs.
 */
export function explainRefusal(
  error: unknown,
  context: Context,
  saves: readonly SaveSummary[],
  ask: Ask | undefined,
): Promise<unknown> {
  const changed = saves.flatMap(({ collections }) => collections);
  const pathAmong = (matches: CollectionState[]): string | undefined =>
    matches.length === 1 ? collectionPath(matches[0]) : undefined;
  return explain(error, context, ask, {
    written: new Set(saves.flatMap(({ written }) => [...written])),
    deleted: new Set(saves.flatMap(({ deleted }) => [...deleted])),
    pathIn: (table) =>
      pathAmong(changed.filter(({ shape }) => shape.item.variants.includes(table.shape))) ?? '',
    pathOf: (collection) => pathAmong(changed.filter(({ shape }) => shape === collection)) ?? collection.name,
  });
}

/** Explains why the database refused one of the writer's statements, after the rollback. */
export async function explainStatement(
  error: unknown,
  context: Context,
  sent: SentRows,
  ask: Ask,
): Promise<unknown> {
  const shapes = new Set(sent.states.map(({ shape }) => shape));
  const report = serverReport(error);
  const misfit = report && sent.cells && explainMisfit(report, sent.states, sent.cells);
  return (
    misfit ??
    explain(error, context, ask, {
      written: sent.cells ? shapes : new Set(),
      deleted: sent.cells ? new Set() : shapes,
      pathIn: (table) => commonPath(sent.states.filter(({ shape }) => shape === table.shape)),
      pathOf: ({ name }) => name,
    })
  );
}

async function explain(
  error: unknown,
  context: Context,
  ask: Ask | undefined,
  attempt: Attempt,
): Promise<unknown> {
  const report = serverReport(error);
  if (!report?.code.startsWith('23') || !report.table) return error;
  const byRule = (name: string | undefined): RuleViolationError | undefined => {
    const guard = name === undefined ? undefined : guardNamed(context.guards, name);
    if (!guard?.rule) return undefined;
    const [{ shape }, { name: rule, message, spec }] = [guard.link, guard.rule];
    return new RuleViolationError([{ rule, path: attempt.pathOf(shape), message, ...flagOf(shape, spec) }]);
  };
  const named = byRule(report.constraint);
  // With a context, the statement that failed is one that somebody's trigger or function made.
  if (named || report.where || !ask) return named ?? error;
  const isPossible =
    attempt.written.size + attempt.deleted.size > 0 ||
    [SQLSTATE.unique, SQLSTATE.exclusion].includes(report.code);
  const broken = isPossible ? await findConstraint(context, report, ask) : undefined;
  return (broken && (byRule(broken.name) ?? byConstraint(context, report, broken, attempt))) ?? error;
}

function byConstraint(
  context: Context,
  report: ServerReport,
  broken: BrokenConstraint,
  attempt: Attempt,
): Error | undefined {
  const among = (shapes: ReadonlySet<Shape>, found: Table | undefined): Table | undefined =>
    [...context.tables.values()].find(({ name, shape }) => name === found?.name && shapes.has(shape));
  const [table, referenced] = [
    among(attempt.written, broken.table),
    among(attempt.deleted, broken.referenced),
  ];
  if (referenced && !(table && report.message.startsWith('insert'))) {
    const message = `the removed ${referenced.shape.name} is still in use by ${entityIn(context, report)}`;
    return refusal('in-use', attempt.pathIn(referenced), message);
  }
  if (!table) return undefined;

  const { name } = table.shape;
  const path = attempt.pathIn(table);
  const at = (columns: readonly (string | undefined)[]): string =>
    columns.length === 1 ? fieldPath(path, table.shape, columnNamed(table, columns[0])) : path;
  switch (report.code) {
    case SQLSTATE.foreignKey:
      // The other way round, an update has changed a value that other rows refer to.
      return report.message.startsWith('update')
        ? undefined
        : refusal('reference', at(broken.columns), 'refers to a row that does not exist');
    case SQLSTATE.unique:
      return broken.isPrimaryKey && table.shape.isRoot
        ? new ConflictError(`A ${name} with this key is stored already. Load that one and change it.`)
        : refusal('unique', at(broken.columns), `is taken by another ${name}`);
    case SQLSTATE.notNull:
      return refusal('not-null', at([report.column]), 'must have a value');
    default:
      return broken.name ? refusal('constraint', path, `breaks the constraint ${broken.name}`) : undefined;
  }
}

/** PostgreSQL cuts a name at 63 bytes. */
function columnNamed({ metadata }: Table, name: string | undefined): Column | undefined {
  return metadata.columns.find(
    ({ databaseName }) => Buffer.from(databaseName).toString('utf8', 0, 63) === name,
  );
}

function entityIn({ dataSource }: Context, report: ServerReport): string {
  const user = dataSource.entityMetadatas.find((metadata) => {
    const { schema = report.schema, tableName: name } = placeOf(metadata);
    return name === report.table && schema === report.schema;
  });
  return user?.targetName || `the table ${report.table}`;
}
