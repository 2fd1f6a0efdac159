import { aggregates } from 'typeorm-guarded';
import { Sheet, Workbook } from '../../examples/models/workbook';
import { useDatabase } from '../support/database';
import { tabs, workbookOf } from '../support/example-roots';
import { handle } from '../support/handle';
import { refusalOf, rejectionOf } from '../support/violations';

const db = useDatabase([Workbook, Sheet]);
const workbooks = () => aggregates(Workbook, db.source);

test('two sheets swap names', async () => {
  const workbook = await workbooks().save(workbookOf('a', 'b'));
  workbook.swapNames(workbook.sheets[0], workbook.sheets[1]);
  await workbooks().save(workbook);
  expect(tabs(await workbooks().get(workbook.id))).toEqual(['0b', '1a']);
});

test('add, move, remove and replace leave positions without gaps', async () => {
  const workbook = await workbooks().save(workbookOf('a', 'b', 'c', 'd'));
  const steps: [() => void, string[]][] = [
    [() => workbook.moveSheet(workbook.sheets[3], 1), ['0a', '1d', '2b', '3c']],
    [() => workbook.removeSheet(workbook.sheets[0]), ['0d', '1b', '2c']],
    [() => workbook.addSheet('e'), ['0d', '1b', '2c', '3e']],
    [
      () => handle(workbook, '_sheets').replace([{ name: 'E' }, { name: 'f' }, { name: 'd' }]),
      ['0E', '1f', '2d'],
    ],
  ];
  for (const [step, expected] of steps) {
    step();
    await workbooks().save(workbook);
    expect([tabs(workbook), tabs(await workbooks().get(workbook.id))]).toEqual([expected, expected]);
  }
});

test('a workbook needs a sheet: at save when it is new, and at the call after that', async () => {
  expect(await rejectionOf(workbooks().save(new Workbook()))).toEqual(['min-size sheets']);
  const workbook = workbookOf('a');
  expect(refusalOf(() => workbook.removeSheet(workbook.sheets[0]))).toEqual(['min-size sheets']);
  expect(refusalOf(() => handle(workbook, '_sheets').clear())).toEqual(['min-size sheets']);
});

test.each([
  ["UPDATE sheet SET name = 'A' WHERE name = 'b'", 'unique sheets'],
  ["UPDATE sheet SET position = 5 WHERE name = 'b'", 'ordered sheets'],
  ["UPDATE sheet SET position = 0 WHERE name = 'b'", 'ordered sheets'],
  ["DELETE FROM sheet WHERE name = 'a'", 'ordered sheets'],
  ['DELETE FROM sheet WHERE true', 'min-size sheets'],
])('the database refuses %s', async (sql, violation) => {
  const { id } = await workbooks().save(workbookOf('a', 'b'));
  expect(await rejectionOf(db.sql(`${sql} AND "workbookId" = $1`, [id]))).toEqual([violation]);
});

test('the database refuses a workbook with no sheet, and lets one be deleted', async () => {
  expect(await rejectionOf(db.sql('INSERT INTO workbook DEFAULT VALUES'))).toEqual(['min-size sheets']);
  const { id } = await workbooks().save(workbookOf('a', 'b'));
  await db.sql('DELETE FROM workbook WHERE id = $1', [id]);
  expect(await db.count(`sheet WHERE "workbookId" = ${id}`)).toBe(0);
});

test.each([
  ['Ärger', 'äRGER', true],
  ['ΟΔΟΣ', 'οδος', true],
  ['İ', 'i̇', true],
  ['İ', 'i', false],
  ['ß', 'ss', false],
  ['a ', 'a', false],
])('memory and SQL agree on whether %p and %p are the same', async (first, second, same) => {
  const workbook = await workbooks().save(workbookOf(first));
  const raw = db.sql('INSERT INTO sheet (name, position, "workbookId") VALUES ($1, 1, $2)', [
    second,
    workbook.id,
  ]);
  const refusedBySql = await raw.then(
    () => false,
    () => true,
  );
  expect([workbook.check(() => workbook.addSheet(second)).length > 0, refusedBySql]).toEqual([same, same]);
});
