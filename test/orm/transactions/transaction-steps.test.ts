import { transactionSteps } from '../../../src/orm/transactions/transaction-steps';

const brief = (sql) =>
  transactionSteps(sql).flatMap((step: any) =>
    step ? [step.kind, step.name ?? (step.chain ? 'chain' : '')].join(' ').trim() : [],
  );

test.each([
  ['start transaction isolation level serializable', ['begin']],
  ['END WORK', ['commit']],
  ['COMMIT AND CHAIN; ROLLBACK AND NO CHAIN; abort', ['commit chain', 'rollback', 'rollback']],
  ['/* a /* nested ; */ COMMIT; */ ROLLBACK -- ; COMMIT\n WORK TO Step;', ['rollback-to step']],
  ['SAVEPOINT "A ""b"";"; RELEASE SAVEPOINT savepoint', ['savepoint A "b";', 'release savepoint']],
  [`SAVEPOINT ${'x'.repeat(70)}`, [`savepoint ${'x'.repeat(63)}`]],
  ["PREPARE TRANSACTION 'a'; COMMIT PREPARED 'a'; PREPARE transaction AS SELECT 1", ['prepare']],
  [
    "SELECT ';COMMIT', 'it''s; END', E'\\'; END', \"a;END\", $$; END$$, $a$ $$; END $a$, $1; ROLLBACK",
    ['rollback'],
  ],
  ['CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END; COMMIT', ['commit']],
  ["SELECT 'never closed; COMMIT", []],
  ['SELECT commit, rollback FROM savepoint', []],
])('the steps of %s', (sql, steps) => {
  expect(brief(sql)).toEqual(steps);
});
