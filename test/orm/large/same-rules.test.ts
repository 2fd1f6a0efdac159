import * as fc from 'fast-check';
import {
  aggregates,
  appendOnly,
  maxSize,
  minSize,
  onePrimary,
  ordered,
  RuleViolationError,
  sameValue,
  unique,
} from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { listModel } from '../../support/lists';

const RULES: Record<string, any[]> = {
  unique: [unique<any>('word', { ignoreCase: true }), unique<any>('price', 'level')],
  sizes: [minSize(1), maxSize(4)],
  ordered: [ordered<any>('position', { start: 1 })],
  gaps: [ordered<any>('position', { gaps: true }), onePrimary<any>('flag')],
  same: [sameValue<any>('level')],
  scoped: [onePrimary<any>('flag', { per: 'level' })],
  successor: [onePrimary<any>('flag', { requireSuccessor: true })],
  optional: [onePrimary<any>('flag', { per: 'level', optional: true })],
  append: [appendOnly({ lastEditable: true })],
};
const models = Object.fromEntries(
  Object.entries(RULES).map(([name, rules]) => [
    name,
    [listModel(name, { rules }), listModel(`large_${name}`, { rules, large: true })],
  ]),
);
const db = useDatabase(Object.values(models).flat(2));

const fields = fc.record(
  {
    word: fc.constantFrom('a', 'A', 'b', 'c', 'd', null),
    price: fc.constantFrom('1.5', '1.50', '2'),
    level: fc.constantFrom('low', 'low', 'high', null),
    flag: fc.boolean(),
  },
  { requiredKeys: [] },
);
const call = fc.record({ kind: fc.constantFrom('add', 'add', 'update', 'remove'), fields, pick: fc.nat(9) });

/** Makes the calls in one `modify`, and gives the rules that refused it. The large twin fetches only what it changes. */
async function apply([List], id, calls, size) {
  const lists = aggregates(List, db.source);
  const change = async (list) => {
    const rows = handle(list, '_rows');
    const taken = new Set();
    for (const { kind, fields: values, pick } of calls) {
      if (kind === 'add') rows.add(values);
      if (kind === 'add' || size === 0 || taken.has(pick % size)) continue;
      taken.add(pick % size);
      const [row] = await lists.items(list, 'rows', { skip: pick % size, take: 1 });
      if (kind === 'update') rows.update(row, values);
      else rows.remove(row);
    }
  };
  return lists.modify(id, change).then(
    () => [],
    (error) =>
      error instanceof RuleViolationError
        ? [...new Set(error.violations.map(({ rule }) => rule))]
        : Promise.reject(error),
  );
}

const storedRows = (table, id) =>
  db.sql(
    `SELECT ${table.endsWith('gaps') ? 'rank() OVER (ORDER BY position)' : 'position'}, price::real, level, word, flag FROM ${table}_row WHERE "listId" = $1 ORDER BY id`,
    [id],
  );

async function newPair(name) {
  const lists = models[name].map(([List]) => new List());
  for (const list of lists) handle(list, '_rows').add({ level: 'low' });
  return (await db.source.manager.save(lists)).map(({ id }) => id);
}

test.each(Object.keys(RULES))(
  '%s: a large collection refuses and stores what a loaded one does',
  async (name) => {
    const [whole, large] = models[name];
    // Which item is promoted after several calls depends on what each could see, so those rules get one call a save.
    const batch = fc.oneof(
      { arbitrary: fc.tuple(call), weight: 3 },
      {
        arbitrary: fc.array(call, { minLength: 2, maxLength: 3 }),
        weight: /scoped|gaps|successor|optional/.test(name) ? 0 : 2,
      },
    );
    const property = fc.asyncProperty(fc.array(batch, { minLength: 8, maxLength: 14 }), async (batches) => {
      const ids = await newPair(name);
      for (const calls of batches) {
        const { length } = await storedRows(name, ids[0]);
        const refused = await apply(whole, ids[0], calls, length);
        // A later call can mend what the large twin has not refused yet.
        if (refused.length > 0 && calls.length > 1) continue;
        expect(await apply(large, ids[1], calls, length)).toEqual(refused);
        expect(await storedRows(`large_${name}`, ids[1])).toEqual(await storedRows(name, ids[0]));
      }
    });
    await fc.assert(property, { seed: 20261220, numRuns: 15 });
  },
);

const statement = fc.oneof(
  fc
    .tuple(fc.constantFrom(0, 1, 2, 3, 4, null), fc.constantFrom(`'low'`, `'high'`, null), fc.boolean())
    .map(
      (values) => (table, id) =>
        `INSERT INTO ${table} ("listId", position, level, flag) VALUES (${id}, ${values.map(String)})`,
    ),
  fc
    .tuple(
      fc.nat(2),
      fc.constantFrom(
        '',
        'position = position + 1',
        'position = position - 1',
        'flag = NOT flag',
        `level = 'high'`,
        'level = NULL',
      ),
    )
    .map(
      ([skip, set]) =>
        (table, id) =>
          `${set ? `UPDATE ${table} SET ${set}` : `DELETE FROM ${table}`} WHERE id IN (SELECT id FROM ${table} WHERE "listId" = ${id} ORDER BY id OFFSET ${skip} LIMIT ${1 + (skip % 2) * 9})`,
    ),
);

test.each(['ordered', 'same', 'scoped'])(
  '%s: its triggers refuse the SQL that the usual ones refuse',
  async (name) => {
    const outcomes = new Set();
    const property = fc.asyncProperty(
      fc.array(fc.array(statement, { minLength: 1, maxLength: 3 }), { minLength: 25, maxLength: 25 }),
      async (transactions) => {
        const ids = await newPair(name);
        for (const statements of transactions) {
          const run = (table, id) =>
            db.sql(statements.map((sqlOf) => sqlOf(table, id)).join('; ')).then(
              () => 'done',
              ({ code }) => code,
            );
          const outcome = await run(`${name}_row`, ids[0]);
          outcomes.add(outcome);
          expect(await run(`large_${name}_row`, ids[1])).toBe(outcome);
        }
      },
    );
    await fc.assert(property, { seed: 20261220, numRuns: 20 });
    expect(outcomes).toEqual(new Set(['done', 'rule-violation']));
  },
);
