// Run by equality.test.ts, on its database.
import { GuardedDataSource } from 'typeorm-guarded';
import { contactEntities } from 'typeorm-guarded/contacts';
import { afterAll, beforeAll, chai, describe, expect, test } from 'vitest';
import { Order, OrderLine } from '../../examples/models/order';
import { DIFFERENT, EQUAL } from './equality-cases';

chai.config.truncateThreshold = 0;
const source = new GuardedDataSource({
  type: 'postgres',
  url: process.env.DATABASE_URL,
  entities: [...contactEntities, Order, OrderLine],
  installExtensions: false,
});
beforeAll(() => source.initialize());
afterAll(() => source.destroy());

describe('passing', () => {
  test.each(EQUAL)('%s are equal', async (_name, pair) => {
    const [one, other] = await pair(source);
    expect(one).toEqual(other);
    expect(one).toStrictEqual(other);
  });

  test.each(DIFFERENT)('%s differ', async (_name, pair) => {
    const [one, other] = await pair(source);
    expect(() => expect(one).toEqual(other)).toThrow('to deeply equal');
    expect(() => expect(other).toStrictEqual(one)).toThrow('to strictly equal');
  });

  test.each(DIFFERENT)('%s are printed', async (_name, pair) => {
    const [one, other] = await pair(source);
    expect(chai.util.inspect(one, false, 5)).toContain('apple');
    expect(chai.util.inspect(other, false, 5)).not.toContain('apple');
  });
});

describe('failing', () => {
  test.each(DIFFERENT)('on purpose, for %s', async (_name, pair) => {
    const [one, other] = await pair(source);
    expect(one).toEqual(other);
  });
});
