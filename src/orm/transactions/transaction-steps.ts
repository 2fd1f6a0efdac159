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
