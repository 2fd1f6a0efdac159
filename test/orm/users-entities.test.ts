import {
  AfterInsert,
  AfterLoad,
  BeforeInsert,
  BeforeRemove,
  BeforeUpdate,
  Column,
  DataSource,
  DefaultNamingStrategy,
  DeleteDateColumn,
  Entity,
  EventSubscriber,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  RelationId,
  Unique,
  UpdateDateColumn,
} from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  ConflictError,
  MappingError,
  maxSize,
  NotFoundError,
  NotLoadedError,
  onePrimary,
  OwnsMany,
  ReadOnlyError,
  unique,
} from 'typeorm-guarded';
import { applyGenerated, useDatabase } from '../support/database';
import { handle } from '../support/handle';
import { refusalOf, rejectionOf } from '../support/violations';

const items = (root) => handle(root, '_items');
const json = (value) => JSON.parse(JSON.stringify(value));

class ShoutingNames extends DefaultNamingStrategy {
  override tableName(target, given) {
    return `My ${given ?? target}`;
  }

  override columnName(property, given, prefixes) {
    return [...prefixes, given ?? property].join('_').toUpperCase();
  }
}

let keys = 0;
const prefixed = { to: (key) => key && `k:${key}`, from: (key) => key?.slice(2) };

describe.each([
  ['serial', PrimaryGeneratedColumn(), undefined],
  ['bigint', PrimaryGeneratedColumn({ type: 'bigint' }), undefined],
  ['identity', PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' }), undefined],
  ['UUID', PrimaryGeneratedColumn('uuid'), undefined],
  ['text', PrimaryColumn('text'), () => `it's "${++keys}",`],
  ['transformed', PrimaryColumn('text', { transformer: prefixed }), () => `${++keys}`],
])('%s keys, in a schema and under a naming strategy', (_kind, Key, nextKey) => {
  @Entity()
  class Root extends AggregateRoot {
    @Key code: any = nextKey?.();
    @OwnsMany(() => Item, (item) => item.root, { rules: [unique('name'), onePrimary('isMain'), maxSize(9)] })
    _items?: Item[];
  }

  @Entity()
  class Item {
    @Key code: any;
    @Column('text') name!: string;
    @Column('boolean') isMain!: boolean;
    @ManyToOne(() => Root) root!: Root;
  }

  const db = useDatabase(
    [Root, Item],
    { schema: 'My App', namingStrategy: new ShoutingNames() },
    async (source) => {
      await source.query('CREATE SCHEMA "My App"');
      await applyGenerated(source);
    },
  );

  test('the whole life of an aggregate works', async () => {
    const roots = aggregates(Root, db.source);
    const all = [new Root(), new Root()];
    for (const root of all) for (const name of ['a', 'b', 'c']) items(root).add({ name, code: nextKey?.() });
    await roots.save(all);
    for (const root of all) {
      const [a, b] = items(root).items;
      items(root).remove(a.code, { successor: b.code });
      items(root).add({ name: 'a', code: nextKey?.() });
    }
    await roots.save(all);

    const named = (root) =>
      items(root)
        .items.map(({ code, name, isMain }) => [name, isMain, code])
        .sort();
    for (const root of all) {
      expect(named(await roots.get(root.code))).toEqual(named(root));
      expect(json(await db.source.manager.findOneBy(Root, { code: root.code }))).toEqual(
        json(await roots.get(root.code)),
      );
    }
    const visited: unknown[] = [];
    for await (const root of roots.iterate({
      batchSize: 1,
      where: { items: { some: { name: 'a' } } } as any,
    }))
      visited.push(root.code);
    expect(visited.sort()).toEqual(all.map(({ code }) => code).sort());

    expect(await rejectionOf(db.sql('UPDATE "My App"."My Item" SET "ISMAIN" = false'))).toEqual([
      'one-primary items',
    ]);
    await roots.remove(all);
    expect(await db.count('"My App"."My Item"')).toBe(0);
    expect((await applyGenerated(db.source)).up).toEqual([]);
  });

  test('an id that no row could have is not found', async () => {
    for (const id of ['no such', '99999999999999999999', 'a\0']) {
      await expect(aggregates(Root, db.source).get(id)).rejects.toThrow(NotFoundError);
    }
  });
});

describe('listeners and subscribers', () => {
  const events: string[] = [];

  @Entity()
  class Doc extends AggregateRoot {
    @PrimaryGeneratedColumn() id!: number;
    @Column('integer') size = 0;
    @OwnsMany(() => Page, (page) => page.doc, { rules: [unique('slug')] }) _items?: Page[];
    summary = '';

    @BeforeInsert()
    @BeforeUpdate()
    count() {
      this.size = items(this).items.length;
    }

    @AfterLoad()
    sumUp() {
      this.summary = items(this)
        .items.map(({ shown }) => shown)
        .join();
    }
  }

  @Entity()
  class Page {
    @PrimaryGeneratedColumn() id!: number;
    @Column('text') title!: string;
    @Column('text', { nullable: true }) slug!: string;
    @UpdateDateColumn() updatedAt!: Date;
    @ManyToOne(() => Doc) doc!: Doc;
    shown = '';

    @BeforeInsert()
    @BeforeUpdate()
    async makeSlug() {
      await Promise.resolve();
      this.slug = this.title.toLowerCase();
    }

    @AfterInsert()
    inserted() {
      events.push(`inserted ${typeof this.id}`);
    }

    @BeforeRemove()
    removing() {
      if (this.title === 'keep') throw new Error('kept');
    }

    @AfterLoad()
    show() {
      this.shown = `<${this.title}>`;
    }
  }

  @EventSubscriber()
  class Watcher {
    async afterUpdate({ entity, databaseEntity, updatedColumns, queryRunner, manager }) {
      if (!(entity instanceof Page)) return;
      const columns = updatedColumns.map(({ propertyName }) => propertyName);
      events.push(`${queryRunner.data.user} ${databaseEntity.title}>${entity.title} ${columns}`);
      if (entity.title === 'spawn') await Promise.all([manager.save(new Doc()), manager.save(new Doc())]);
    }
  }

  const db = useDatabase([Doc, Page], { subscribers: [Watcher] });
  const docWith = (...titles) => {
    const doc = new Doc();
    for (const title of titles) items(doc).add({ title });
    return doc;
  };
  beforeEach(() => (events.length = 0));

  test('they run for the root and its items, and what they set is stored', async () => {
    const doc = await aggregates(Doc, db.source).save(docWith('One', 'Two'));
    const [page] = items(doc).items;
    await db.sql('UPDATE page SET "updatedAt" = \'2001-01-01\'');
    items(doc).update(page, { title: 'Uno' });
    await db.source.manager.save(doc, { data: { user: 'ada' } });
    expect(events).toEqual(['inserted number', 'inserted number', 'ada One>Uno title,slug']);
    expect(() => (page.slug = 'x')).toThrow(ReadOnlyError);

    for (const loaded of [
      await aggregates(Doc, db.source).get(doc.id),
      await db.source.manager.findOneByOrFail(Doc, { id: doc.id }),
    ]) {
      expect([loaded.size, loaded.summary]).toEqual([2, '<Uno>,<Two>']);
      expect(items(loaded).items[0]).toMatchObject({ slug: 'uno', updatedAt: page.updatedAt });
    }
  });

  test('with them, a load through aggregates() still counts as whole', async () => {
    const doc = await aggregates(Doc, db.source).get((await db.source.manager.save(docWith('a'))).id);
    items(doc).add({ title: 'b' });
    expect(
      (await db.statements(() => db.source.manager.save(doc))).filter((sql) => sql.startsWith('SELECT')),
    ).toEqual([]);
  });

  test('what they set is checked, and what they throw stops the save', async () => {
    expect(await rejectionOf(db.source.manager.save(docWith('Same', 'SAME')))).toEqual([
      'unique items[1].slug',
    ]);
    const doc = await db.source.manager.save(docWith('keep'));
    await expect(db.source.manager.remove(doc)).rejects.toThrow('kept');
    expect(await aggregates(Doc, db.source).count({ where: { id: doc.id } })).toBe(1);
  });

  test('one may save other roots in the same transaction', async () => {
    const doc = await db.source.manager.save(docWith('a'));
    const before = await db.count('doc');
    items(doc).update(items(doc).items[0], { title: 'spawn' });
    await db.source.transaction((manager) => manager.save(doc));
    expect(await db.count('doc')).toBe(before + 2);
  });

  test('listeners: false skips them and nothing else', async () => {
    const doc = await db.source.manager.save(docWith('One'), { listeners: false });
    expect([events, await db.sql('SELECT title, slug FROM page WHERE "docId" = $1', [doc.id])]).toEqual([
      [],
      [{ title: 'One', slug: null }],
    ]);
  });

  test('a root loaded with listeners off is still saved whole', async () => {
    const { id } = await db.source.manager.save(docWith('One'));
    const doc = await db.source.manager
      .createQueryBuilder(Doc, 'doc')
      .leftJoinAndSelect('doc._items', 'page')
      .where({ id })
      .callListeners(false)
      .getOneOrFail();
    doc.size = 40;
    items(doc).add({ title: 'Two' });
    await db.source.manager.save(doc, { listeners: false });
    expect(await aggregates(Doc, db.source).get(id)).toMatchObject({ size: 40, summary: '<One>,<Two>' });
  });
});

describe('relations to other entities', () => {
  @Entity()
  class Tag {
    @PrimaryGeneratedColumn() id!: number;
    @Column('text') name!: string;
  }

  @Entity()
  class Basket extends AggregateRoot {
    @PrimaryGeneratedColumn() id!: number;
    @Column('text') title = 'untitled';
    @DeleteDateColumn() deletedAt!: Date | null;
    @ManyToOne(() => Tag, { eager: true, cascade: true }) shop!: Tag | null;
    @RelationId('shop') shopId!: number;
    @ManyToMany(() => Tag) @JoinTable() tags!: Tag[];
    @OneToMany(() => Note, (note) => note.basket, { cascade: true }) notes!: Note[];
    @ManyToOne(() => Pick) favourite!: Pick | null;
    // An initialiser would make a collection that is not loaded look empty.
    @OwnsMany(() => Pick, (pick) => pick.basket) _items: Pick[] = [];
  }

  @Entity()
  @Unique(['basket', 'name'])
  class Pick {
    @PrimaryGeneratedColumn() id!: number;
    @Column('text') name!: string;
    @Column('integer', { name: 'basket_id' }) basketId!: number;
    @ManyToOne(() => Basket) @JoinColumn({ name: 'basket_id' }) basket!: Basket;
    @ManyToOne(() => Tag) maker!: Tag;
    @Column('integer', { nullable: true }) kindId!: number;
    @ManyToOne(() => Tag) kind!: Tag;
  }

  @Entity()
  class Note {
    @PrimaryGeneratedColumn() id!: number;
    @ManyToOne(() => Basket, { onDelete: 'CASCADE' }) basket!: Basket;
  }

  const entities = [Tag, Basket, Pick, Note];
  const db = useDatabase(entities);
  const baskets = () => aggregates(Basket, db.source);
  const tag = (name) => Object.assign(new Tag(), { name });
  const basketWith = (...names) => {
    const basket = new Basket();
    for (const name of names) items(basket).add({ name });
    return basket;
  };

  test('cascades, many-to-many and eager relations keep their meaning', async () => {
    const [a, b] = await db.source.manager.save([tag('a'), tag('b')]);
    const basket = await baskets().save(
      Object.assign(new Basket(), { shop: tag('shop'), tags: [a], notes: [new Note()] }),
    );
    basket.tags.splice(0, 1, b);
    await db.source.manager.save(basket);

    expect(await baskets().get(basket.id)).toMatchObject({
      version: 2,
      shop: { name: 'shop' },
      shopId: basket.shop?.id,
    });
    const stored = await db.source.manager.findOneOrFail(Basket, {
      where: { id: basket.id },
      relations: { tags: true, notes: true },
    });
    expect([stored.tags, stored.notes.length]).toEqual([[b], 1]);
    expect(json(basket).notes).toEqual([{ id: basket.notes[0].id }]);
    const where = {
      shop: { name: 'shop' },
      tags: { some: { name: 'b' }, none: { name: 'a' } },
      notes: { some: {} },
    };
    expect(await baskets().count({ where })).toBe(1);
  });

  test("an item's references are stored, changed by either property, and kept by a clone", async () => {
    const [a, b] = await db.source.manager.save([tag('a'), tag('b')]);
    const basket = new Basket();
    const pick = items(basket).add({ name: 'x', maker: a, kind: a });
    await baskets().save(basket);
    expect([pick.basketId, pick.kindId, pick.maker]).toEqual([basket.id, a.id, a]);
    expect(refusalOf(() => items(basket).update(pick, { basketId: 9 }))).toEqual(['input items[0].basketId']);
    items(basket).update(pick, { kindId: b.id });
    await baskets().save(basket);

    const copy = await baskets().save((await baskets().get(basket.id)).clone());
    expect(await db.sql('SELECT "makerId", "kindId" FROM pick WHERE basket_id = $1', [copy.id])).toEqual([
      { makerId: a.id, kindId: b.id },
    ]);
    items(basket).update(pick, { maker: tag('unsaved') });
    await expect(baskets().save(basket)).rejects.toThrow('Pick.maker refers to an entity that is not saved');
    items(basket).update(pick, { maker: null, kindId: 999 });
    expect(await rejectionOf(baskets().save(basket))).toEqual(['reference items[0].kindId']);
  });

  test('a root can point at a new item while the one it pointed at goes', async () => {
    const basket = await baskets().save(basketWith('old'));
    await baskets().save(Object.assign(basket, { favourite: items(basket).items[0] }));
    items(basket).clear();
    await baskets().save(Object.assign(basket, { favourite: items(basket).add({ name: 'new' }) }));
    expect(await baskets().count({ where: { id: basket.id, favourite: { name: 'new' } } })).toBe(1);
  });

  test("10465: under the user's own unique constraint, an equal item can take a removed one's place", async () => {
    const basket = await baskets().save(basketWith('a', 'b'));
    items(basket).remove(items(basket).items[0]);
    items(basket).update(items(basket).items[0], { name: 'a' });
    items(basket).add({ name: 'b' });
    expect((await baskets().save(basket)).version).toBe(2);
  });

  test('a list of roots and plain entities is saved in one transaction, in an order that works', async () => {
    const [basket, maker] = [new Basket(), tag('in a list')];
    items(basket).add({ name: 'x', maker });
    const note = Object.assign(new Note(), { basket });
    await db.source.manager.save([note, basket, maker]);
    expect(await baskets().count({ where: { id: basket.id, notes: { some: { id: note.id } } } })).toBe(1);
    await expect(db.source.manager.save([tag('lost'), basketWith(null)])).rejects.toThrow(
      /must have a value/,
    );
    expect(await db.count("tag WHERE name = 'lost'")).toBe(0);
  });

  test('9172: 33,000 new items are saved', async () => {
    const basket = await baskets().save(basketWith(...Array.from({ length: 33_000 }, (_, n) => `${n}`)));
    const stored = await db.sql('SELECT id, name FROM pick WHERE basket_id = $1 ORDER BY id', [basket.id]);
    expect(stored.map(({ id, name }) => `${id} ${name}`).join()).toBe(
      items(basket)
        .items.map(({ id, name }) => `${id} ${name}`)
        .join(),
    );
  });

  test('5877: items come back from a soft removal as they were', async () => {
    const basket = await baskets().save(basketWith('kept', 'removed'));
    items(basket).remove(items(basket).items[1]);
    await baskets().save(basket);
    const stale = await baskets().get(basket.id);
    basket.title = 'pending';
    await db.source.manager.softRemove(basket);
    expect([basket.version, basket.deletedAt]).toEqual([3, expect.any(Date)]);
    await expect(baskets().get(basket.id)).rejects.toThrow(NotFoundError);
    await expect(db.source.manager.softRemove(stale)).rejects.toThrow(ConflictError);
    expect((await baskets().get(basket.id, { withDeleted: true })).title).toBe('untitled');

    await db.source.manager.recover(basket);
    await baskets().save(basket);
    expect(json(await baskets().get(basket.id))).toMatchObject({
      version: 5,
      title: 'pending',
      deletedAt: null,
      items: [{ name: 'kept' }],
    });
  });

  test('a partial select writes only what changed, and needs the version', async () => {
    const { id } = await baskets().save(Object.assign(basketWith('a'), { title: 'kept' }));
    const find = (select) =>
      db.source.manager.findOneOrFail(Basket, { where: { id }, select, loadEagerRelations: false });
    const thin = await find({ id: true, version: true });
    expect(() => items(thin).items).toThrow(NotLoadedError);
    await baskets().save(Object.assign(thin, { shop: null }));
    expect(json(await baskets().get(id))).toMatchObject({ title: 'kept', items: [{ name: 'a' }] });
    await expect(baskets().save(await find({ id: true }))).rejects.toThrow(NotLoadedError);
    await expect(baskets().save(Object.assign(thin, { id: id + 1 }))).rejects.toThrow(ReadOnlyError);
  });

  test('on a plain DataSource a root fails loudly, and nothing is half-saved', async () => {
    const stored = await baskets().save(basketWith('a'));
    const before = await db.count('basket');
    const plain = await new DataSource({ type: 'postgres', url: db.url, entities }).initialize();
    try {
      items(stored).add({ name: 'b' });
      for (const attempt of [
        () => plain.manager.save(basketWith('a')),
        () => plain.manager.save(basketWith('a'), { listeners: false, transaction: false }),
        () => plain.manager.save(stored, { listeners: false }),
        () => plain.manager.remove(stored),
        () => plain.manager.findOneBy(Basket, { id: stored.id }),
        async () => aggregates(Basket, plain),
      ]) {
        await expect(attempt()).rejects.toThrow(MappingError);
      }
    } finally {
      await plain.destroy();
    }
    expect(await db.count('basket')).toBe(before);
  });
});
