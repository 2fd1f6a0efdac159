import { uuidMaker } from '../../src/mapping/uuid-keys';

test.each([undefined, () => 'gen_random_uuid()', () => 'public.UUID_GENERATE_V4()'])(
  'a random default is made here',
  (sql) => {
    expect(uuidMaker(sql)?.()).toMatch(/^.{14}4/);
  },
);

test('so is version 7, in ascending order', () => {
  const keys = Array.from(
    { length: 10_000 },
    uuidMaker(() => 'uuidv7()')!,
  );
  expect(keys).toEqual([...new Set(keys)].sort());
  expect(
    keys.filter((key) => !/^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(key)),
  ).toEqual([]);
});

test('any other is left to the database', () => {
  expect([uuidMaker(() => 'uuid_generate_v1()'), uuidMaker(() => "next_id('a')")]).toEqual([
    undefined,
    undefined,
  ]);
});
