import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aggregates } from 'typeorm-guarded';
import { audit } from 'typeorm-guarded/audit';
import { applyGenerated, useDatabase } from '../support/database';
import { handle } from '../support/handle';
import { restore } from '../support/restore';
import { refusalOf, rejectionOf } from '../support/violations';
import { Course, ownEntities, Topic } from './formats/1/own-model';

// The release wrote own-dump.sql from own-model.ts, with the constraints and triggers that it generated.

const path = (name) => join(__dirname, 'formats/1', name);
const json = (value) => JSON.parse(JSON.stringify(value));

function useOwnModel(upgrade?) {
  const db = useDatabase(ownEntities, {}, async (source) => {
    await restore(db.url, path('own-dump.sql'));
    await upgrade?.(source);
  });
  return db;
}

describe.each([
  ['on the triggers that it came with', undefined],
  ['after the generated migration', applyGenerated],
])("a user's own model in format 1, %s", (_name, upgrade) => {
  describe('as it was stored', () => {
    const db = useOwnModel(upgrade);

    test('loads whole, and breaks no rule', async () => {
      const courses = await aggregates(Course, db.source).find();
      const topics = await aggregates(Topic, db.source).find();
      expect(json({ courses, topics })).toMatchObject(
        JSON.parse(readFileSync(path('own-contents.json'), 'utf8')),
      );
      expect(await audit(db.source)).toMatchObject({ roots: 5, findings: [] });
      expect(await db.statements(() => db.source.manager.save([...courses, ...topics]))).toEqual([]);
    });

    test.each([
      ["UPDATE chapter SET title = 'öFEN' WHERE title = 'Flour'", 'unique chapters'],
      ['UPDATE chapter SET "isPreview" = true', 'one-primary chapters'],
      ['UPDATE chapter SET "isPreview" = false', 'one-primary chapters'],
      ["DELETE FROM chapter WHERE title = 'Crust'", 'ordered chapters'],
      ["DELETE FROM chapter WHERE title = 'Milk'", 'min-size chapters'],
      [
        `INSERT INTO chapter (title, "isPreview", position, "courseId") VALUES ('Salt', false, 3, 1)`,
        'max-size chapters',
      ],
      ["UPDATE handout SET slug = 'same'", 'unique handouts'],
      [`UPDATE handout SET "isMain" = false WHERE language = 'de'`, 'one-primary handouts'],
      ["UPDATE expense SET currency = 'USD' WHERE cents = 350", 'same-value expenses'],
      ["UPDATE topic SET name = 'Baking' WHERE name = 'Dairy'", 'unique children'],
    ])('refuses %s', async (sql, violation) => {
      expect(await rejectionOf(db.sql(sql))).toEqual([violation]);
    });

    test('keeps the rules that only memory holds', async () => {
      const { budget, chapters } = await aggregates(Course, db.source).get(1);
      const expenses = handle(budget, '_expenses');
      const changes = [
        () => expenses.clear(),
        () => expenses.add({ cents: 5001, currency: 'EUR' }),
        () => handle(chapters[0], '_handouts').add({ name: 'WHEAT, RYE', language: 'de' }),
      ];
      expect(changes.flatMap(refusalOf)).toEqual([
        'append-only budget.expenses',
        'affordable budget.expenses',
        'unique chapters[0].handouts[3]',
      ]);
    });
  });

  describe('in use', () => {
    const db = useOwnModel(upgrade);

    test('is changed at every level, and saved', async () => {
      const courses = aggregates(Course, db.source);
      const changed = await courses.modify(1, (course) => {
        const [flour, crust] = course.chapters;
        const chapters = handle(course, '_chapters');
        chapters.remove(crust);
        chapters.move(chapters.add({ title: 'Salt', isPreview: true }), 0);
        handle(flour, '_handouts').add({ name: 'Spelt', language: 'en', isMain: true, details: null });
        handle(course.budget, '_expenses').add({ cents: 99, currency: 'EUR' });
      });
      const stored = await courses.get(1);
      expect(json(stored)).toEqual(json(changed));
      expect(stored.chapters.map(({ title }) => title)).toEqual(['Salt', 'Flour', 'Öfen']);
      expect([stored.version, stored.budget.version]).toEqual([3, 2]);
    });

    test('moves a node of its tree', async () => {
      const topics = aggregates(Topic, db.source);
      await topics.modify(1, ({ children: [baking, dairy] }) => {
        const [yeast] = baking.children;
        handle(baking, '_children').remove(yeast);
        handle(dairy, '_children').add(yeast);
      });
      expect(json(await topics.get(1)).children).toMatchObject([
        { children: [] },
        { children: [{ name: 'Yeast', children: [{ name: 'Sourdough' }] }] },
      ]);
    });

    test('takes a new root, and removes an old one with all that it owns', async () => {
      const courses = aggregates(Course, db.source);
      const old = await courses.get(2);
      const copy = await courses.save(old.clone());
      await courses.remove(old);
      expect([copy.id, await db.count('budget'), await db.count("chapter WHERE title = 'Milk'")]).toEqual([
        3, 2, 1,
      ]);
    });
  });
});

describe("the generated migration of a user's own model in format 1", () => {
  const db = useOwnModel(applyGenerated);

  test('leaves no drift, and a clean audit', async () => {
    expect((await applyGenerated(db.source)).up).toEqual([]);
    expect(await audit(db.source)).toMatchObject({ clean: true });
  });
});
