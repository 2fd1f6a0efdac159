import { handle } from '../support/handle';
import * as orm from 'typeorm';
import * as guarded from 'typeorm-guarded';
import { hasVersion } from '../support/versions';
import type { ColumnCase } from './columns';

/** What a model is made of. It is declared twice: as plain entities, and guarded. */
export interface ModelSpec {
  key: keyof typeof KEYS;
  relation: keyof typeof RELATIONS;
  mapping: keyof typeof MAPPINGS;
  columns: ColumnCase[];
}

const LINKS = 'many-to-many, guarded as links';

const decorate = (type, property, ...decorators) =>
  decorators.forEach((one) => one(type.prototype, property));

/** `given` makes the key that the caller sets, where it sets one. */
export const KEYS = {
  serial: { type: 'integer', declare: () => orm.PrimaryGeneratedColumn() },
  bigserial: { type: 'bigint', declare: () => orm.PrimaryGeneratedColumn({ type: 'bigint' }) },
  identity: {
    type: 'integer',
    declare: () => orm.PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' }),
  },
  'generated uuid': { type: 'uuid', declare: () => orm.PrimaryGeneratedColumn('uuid'), isRandom: true },
  'uuid with a default': {
    type: 'uuid',
    declare: (table) =>
      orm.PrimaryColumn('uuid', { default: () => `lpad(nextval('${table}_ids')::text, 32, '0')::uuid` }),
  },
  text: { type: 'text', declare: () => orm.PrimaryColumn('text'), given: (name) => `key "${name}"` },
} satisfies Record<
  string,
  { type: string; declare(table: string): PropertyDecorator; given?(name: string): unknown; isRandom?: true }
>;

/** A relation to the plain entity `Tag`, on both the root and the item. `set` gives the fields that point it at a tag. */
export const RELATIONS = {
  none: { declare() {}, set: () => ({}) },
  'many-to-one': {
    declare: (type, Tag) =>
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag),
      ),
    set: (tag) => ({ tag }),
  },
  'eager, with its key column, set by relation': {
    declare(type, Tag) {
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag, { eager: true }),
      );
      decorate(type, 'tagId', orm.Column('integer', { nullable: true }));
    },
    set: (tag) => ({ tag }),
  },
  'with its key column, set by key': {
    declare(type, Tag) {
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag),
      );
      decorate(type, 'tagId', orm.Column('integer', { nullable: true }));
    },
    set: (tag) => ({ tagId: tag?.id ?? null }),
  },
  '@RelationId': {
    declare(type, Tag) {
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag),
      );
      decorate(type, 'tagRef', orm.RelationId('tag'));
    },
    set: (tag) => ({ tag }),
  },
  'to a column that is not the key': {
    declare: (type, Tag) =>
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag),
        orm.JoinColumn({ referencedColumnName: 'name' }),
      ),
    set: (tag) => ({ tag }),
  },
  cascade: {
    declare: (type, Tag) =>
      decorate(
        type,
        'tag',
        orm.ManyToOne(() => Tag, { cascade: ['insert'] }),
      ),
    set: (tag, Tag, name) => ({ tag: tag && Object.assign(new Tag(), { name: `for ${name} ${tag.id}` }) }),
  },
  'many-to-many': {
    declare: (type, Tag) =>
      decorate(
        type,
        'tags',
        orm.ManyToMany(() => Tag, { eager: true }),
        orm.JoinTable(),
      ),
    set: (tag) => ({ tags: tag ? [tag] : [] }),
  },
  [LINKS]: {
    declare(type, Tag, isGuarded) {
      if (!isGuarded) return RELATIONS['many-to-many'].declare(type, Tag);
      Object.defineProperty(type.prototype, 'tags', {
        get() {
          return handle(this, '_tags').items;
        },
        set(tags) {
          handle(this, '_tags').replace(tags);
        },
      });
      decorate(
        type,
        '_tags',
        guarded.LinksMany(() => Tag),
        orm.JoinTable(),
      );
    },
    set: (tag) => ({ tags: tag ? [tag] : [] }),
  },
} satisfies Record<string, { declare(type, Tag, isGuarded): void; set(tag, Tag?, name?): object }>;

/** Further ways in which both entities are declared. */
export const MAPPINGS = {
  plain: {},
  dates: {
    both(type) {
      decorate(type, 'createdAt', orm.CreateDateColumn());
      decorate(type, 'updatedAt', orm.UpdateDateColumn());
    },
  },
  computed: {
    both(type) {
      decorate(type, 'shout', orm.Column('text', { generatedType: 'STORED', asExpression: 'upper(name)' }));
      // Before that, TypeORM's own find leaves a virtual column out unless it is selected.
      if (hasVersion('typeorm', '0.3.22'))
        decorate(type, 'size', orm.VirtualColumn('integer', { query: (alias) => `length(${alias}.name)` }));
    },
  },
  listeners: {
    both(type) {
      decorate(type, 'stamp', orm.Column('text', { nullable: true }));
      type.prototype.onInsert = function () {
        this.stamp = `inserted ${this.name}`;
      };
      decorate(type, 'onInsert', orm.BeforeInsert());
    },
  },
  'a base class with a version and a delete date': {
    base: () => {
      class Shared extends orm.BaseEntity {}
      decorate(Shared, 'version', orm.VersionColumn({ name: 'revision', default: 1 }));
      decorate(Shared, 'deletedAt', orm.DeleteDateColumn());
      return Shared;
    },
    orphans: 'soft-delete',
  },
  "a composite key with the owner's in it": {
    item(type, key) {
      decorate(type, 'rootId', orm.PrimaryColumn(key));
    },
  },
  'single-table inheritance': { inherits: true },
  'an eager way back to the owner': { isEagerBack: true },
  'a large collection': { isLarge: true },
} satisfies Record<string, { both?(type): void; item?(type, key): void; [trait: string]: unknown }>;

export function declareModel(
  { key, relation, mapping, columns }: ModelSpec,
  isGuarded: boolean,
  schema: string,
) {
  const traits: any = MAPPINGS[mapping];
  const Shared = traits.base?.() ?? class Plain {};
  const Base: any = !isGuarded
    ? Shared
    : traits.base
      ? guarded.AsAggregateRoot(Shared)
      : guarded.AggregateRoot;
  class Tag {}
  class Root extends Base {}
  class Item extends (isGuarded && relation === LINKS ? guarded.AsGuardedEntity(Shared) : Shared) {}
  decorate(Tag, 'id', orm.PrimaryGeneratedColumn());
  decorate(Tag, 'name', orm.Column('text', { unique: true }));

  for (const type of [Root, Item]) {
    decorate(type, 'id', KEYS[key].declare(`${schema}.${type.name.toLowerCase()}`));
    decorate(type, 'name', orm.Column('text', { unique: true }));
    columns.forEach(({ options }, n) => decorate(type, `c${n}`, orm.Column({ nullable: true, ...options })));
    // Links need an owner with a key of one column.
    RELATIONS[relation].declare(type, Tag, isGuarded && !(type === Item && traits.item));
    traits.both?.(type);
  }
  traits.item?.(Item, KEYS[key].type);
  const orphanedRowAction = traits.orphans ?? 'delete';
  decorate(
    Item,
    'root',
    orm.ManyToOne(() => Root, 'items', {
      nullable: false,
      onDelete: 'CASCADE',
      orphanedRowAction,
      eager: traits.isEagerBack,
    }),
  );

  if (isGuarded) {
    Object.defineProperty(Root.prototype, 'items', {
      configurable: true,
      get() {
        return this.collection((root) => root._items).items;
      },
    });
    decorate(
      Root,
      '_items',
      guarded.OwnsMany(
        () => Item,
        (item: any) => item.root,
        { large: traits.isLarge },
      ),
    );
  } else {
    if (!traits.base) decorate(Root, 'version', orm.VersionColumn({ default: 1 }));
    decorate(
      Root,
      'items',
      orm.OneToMany(() => Item, 'root', { cascade: ['insert', 'update'] }),
    );
  }
  for (const type of [Tag, Root, Item]) orm.Entity()(type);

  // The script makes instances of these, and finds by the others.
  const [NewRoot, NewItem] = [Root, Item].map((type: any) => {
    if (!traits.inherits) return type;
    orm.TableInheritance({ column: { name: 'kind', type: 'text' } })(type);
    const Special = { [`Special${type.name}`]: class extends type {} }[`Special${type.name}`];
    decorate(Special, 'extra', orm.Column('text', { default: 'special' }));
    orm.ChildEntity()(Special);
    return Special;
  });
  return { Tag, Root, Item, NewRoot, NewItem } as Record<
    'Tag' | 'Root' | 'Item' | 'NewRoot' | 'NewItem',
    any
  >;
}
