import assert from 'node:assert';
import { stripVTControlCharacters } from 'node:util';
import * as chai from 'chai';
import { Order, OrderLine } from '../../examples/models/order';
import { useContacts } from '../support/database';
import { run } from '../support/run';
import { DIFFERENT, EQUAL } from './equality-cases';

chai.config.truncateThreshold = 0;
const db = useContacts([Order, OrderLine]);

describe.each<[string, (actual, expected) => void]>([
  ["Jest's toEqual", (actual, expected) => expect(actual).toEqual(expected)],
  ["Jest's toStrictEqual", (actual, expected) => expect(actual).toStrictEqual(expected)],
  ["Node's deepStrictEqual", assert.deepStrictEqual],
  ["chai's deep.equal", chai.assert.deepEqual],
])('%s', (name, assertEqual) => {
  test.each(EQUAL)('takes %s as equal', async (_name, pair) => {
    const [one, other] = await pair(db.source);
    expect(() => assertEqual(one, other)).not.toThrow();
  });

  test.each(DIFFERENT)('tells apart %s', async (_name, pair) => {
    const [one, other] = await pair(db.source);
    const message = name.startsWith('Jest') ? /apple/ : /to (be strictly deep-|deeply )equal/;
    expect(() => assertEqual(one, other)).toThrow(message);
    expect(() => assertEqual(other, one)).toThrow(message);
  });
});

test.each(DIFFERENT)('chai prints %s', async (_name, pair) => {
  const [one, other] = await pair(db.source);
  expect(chai.util.inspect(one, false, 5)).toContain('apple');
  expect(chai.util.inspect(other)).not.toMatch(/apple|Symbol/);
});

const vitest = (block) =>
  run('npx', ['vitest', 'run', '--config', 'test/libraries/vitest.config.mjs', '-t', block], {
    env: { DATABASE_URL: db.url },
  });

test('Vitest compares and prints roots', async () => {
  const { code, stdout, stderr } = await vitest('passing');
  expect(stripVTControlCharacters(stdout + stderr)).toMatch(`${EQUAL.length + 2 * DIFFERENT.length} passed`);
  expect(code).toBe(0);
});

test("Vitest's report of a failed comparison shows the items", async () => {
  const { code, stdout, stderr } = await vitest('failing');
  const report = stripVTControlCharacters(stdout + stderr);
  expect([code, report.match(/^ *[-+] +"(sku|city)": "apple"/gm)?.length]).toEqual([1, DIFFERENT.length]);
});
