import { RuleViolationError } from '../../domain/errors';
import { contextOf, withRunner } from '../context/context';
import { runnerOf, type BuilderHook } from '../typeorm/builder-hooks';
import { junctionsTo, refuseLinked } from '../write/link-rows';
import { admitDirectWrite, siteOf } from './direct-writes';
import { isUnguarded } from './without-guards';

/* What the other side of a `@LinksMany` relation could do to its links. */

/** TypeORM deletes a linked entity with one statement, and leaves its links to the foreign key. */
export const checkedExecute: BuilderHook = (builder, _args, original) => {
  const { queryType, mainAlias } = builder.expressionMap;
  if (queryType !== 'delete' || !mainAlias?.hasMetadata) return original();
  const context = contextOf(builder);
  const junctions = junctionsTo(context, mainAlias.metadata);
  const runner = runnerOf(builder);
  if (junctions.length === 0 || isUnguarded(runner)) return original();

  const plain = builder.clone();
  plain.expressionMap.returning = '';
  const [sql, parameters] = plain.getQueryAndParameters();
  const rows = (columns: string): string => sql.replace('DELETE FROM ', () => `SELECT ${columns} FROM `);
  return withRunner(runner?.manager ?? context.dataSource.manager, 'write', (own) =>
    refuseLinked(own, junctions, rows, parameters),
  )
    .catch((error: unknown) => {
      if (context.directWrites !== 'warn' || !(error instanceof RuleViolationError)) throw error;
      admitDirectWrite(context, junctions[0], 'delete', siteOf(builder));
    })
    .then(() => original());
};
