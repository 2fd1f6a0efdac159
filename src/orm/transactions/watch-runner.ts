import type { QueryRunner } from 'typeorm';
import { UnknownOutcomeError } from '../../domain/errors';
import type { Context } from '../context/context';
import { databaseError, explainRefusal } from '../refusals/database-errors';
import { logOf, type TransactionLog } from './transaction-log';
import { type TransactionStep, transactionStep } from './transaction-steps';

type Query = (this: QueryRunner, sql: string, parameters?: unknown, structured?: boolean) => Promise<unknown>;

/** Makes memory follow the runner's transactions, and turns a refusal by a rule's constraint into a violation. */
export function watchRunner(runner: QueryRunner, context: Context): void {
  const { query } = Object.getPrototypeOf(runner) as { query: Query };
  const release = runner.release.bind(runner);
  let savepoints: { readonly name: string; readonly entries: number }[] = [];
  let hadError = false;

  const commit = async (log: TransactionLog, send: () => Promise<unknown>): Promise<unknown> => {
    let sent = false;
    try {
      // After an error that the caller swallowed, COMMIT would roll back and still report success.
      if (hadError) await query.call(runner, 'SELECT 1');
      sent = !runner.isReleased;
      const result = await send();
      log.commit();
      return result;
    } catch (error) {
      const refusal = explainRefusal(error, context, log.saves);
      log.rollBack();
      if (!sent || isRefusal(error)) throw refusal;
      throw new UnknownOutcomeError(
        'The connection was lost during COMMIT, so the changes may or may not be stored. Reload before trying again.',
        { cause: error },
      );
    }
  };

  const follow = (step: TransactionStep): void => {
    const log = logOf(runner);
    if (step.kind === 'savepoint') savepoints.push({ name: step.name, entries: log?.size ?? 0 });
    if (step.kind === 'release' || step.kind === 'rollback-to') {
      const index = savepoints.findLastIndex(({ name }) => name === step.name);
      if (index < 0) return;
      if (step.kind === 'rollback-to') log?.rollBack(savepoints[index].entries);
      savepoints.length = step.kind === 'release' ? index : index + 1;
    }
  };

  const watched: Query = async function (sql, parameters, structured) {
    const step = parameters ? undefined : transactionStep(sql);
    const log = logOf(runner);
    if (step?.kind === 'rollback') log?.rollBack();
    try {
      if (step?.kind === 'commit' && log?.size) {
        return await commit(log, () => query.call(this, sql, parameters, structured));
      }
      const result = await query.call(this, sql, parameters, structured);
      if (step) follow(step);
      return result;
    } catch (error) {
      hadError = true;
      if (runner.isReleased) log?.rollBack();
      throw explainRefusal(error, context, []);
    } finally {
      if (step?.kind === 'commit' || step?.kind === 'rollback') [savepoints, hadError] = [[], false];
    }
  };

  runner.query = watched as QueryRunner['query'];
  runner.release = async (): Promise<void> => {
    // TypeORM would hand the connection back with its transaction open, for some later user to commit.
    if (logOf(runner)?.size) await runner.query('ROLLBACK').catch(() => undefined);
    await release();
  };
}

/**
 * Whether the server answered COMMIT with an error of its own, so that nothing was stored. Classes 08 and 57 and
 * internal errors end the session, which can happen after the commit is durable.
 */
function isRefusal(error: unknown): boolean {
  const code = databaseError(error)?.code;
  return code !== undefined && !/^(08|57P|58|XX)/.test(code);
}
