import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Linter } from 'eslint';
import plugin from 'typeorm-guarded/eslint';
import * as ts from 'typescript';
import { parser } from 'typescript-eslint';
import { ROOT } from '../support/run';

const IMPORTS = `
import { BaseEntity, ChildEntity, DataSource, Entity, EntityManager, Repository } from 'typeorm';
import { AggregateRoot, aggregates, AsAggregateRoot, AsGuardedEntity, OwnsMany, withoutGuards } from 'typeorm-guarded';
import { Address, Customer as Client } from 'typeorm-guarded/contacts';`;

const MODEL = `
export class AppEntity extends BaseEntity { id!: number; note!: string; }
const Root = AsAggregateRoot(AppEntity);
export class Order extends Root {
  @OwnsMany(() => Line, (line) => line.order) protected _lines?: Line[];
  @OwnsMany(() => Memo, (memo) => memo.order) protected _memos?: Memo[];
  @LinksMany(() => Tag) protected _tags?: Tag[];
}
export class Line extends AppEntity { order!: Order; }
@ChildEntity() export class GiftLine extends Line {}
@Entity() export class ArchivedLine extends Line {}
export class Memo extends AppEntity { order!: Order; static update(): any {} }
export class Group extends AsGuardedEntity(AppEntity) {}
export class Tag extends AppEntity {}
export class Folder extends AggregateRoot {
  parent!: Folder;
  @OwnsMany(() => Folder, (folder) => folder.parent) protected _folders?: Folder[];
}`;
const FROM_MODEL = `import { ArchivedLine, Folder, GiftLine, Group, Line, Memo, Order, Tag } from './model';`;
const GIVEN = 'declare const source: DataSource, manager: EntityManager, line: Line, order: Order;';

/** Each with the entity that the report names. */
const WRITES = [
  ...['update', 'insert', 'upsert', 'delete', 'softDelete', 'restore', 'increment', 'clear'].map((method) => [
    `manager.${method}(Line, {})`,
    'Line',
  ]),
  ['source.manager.update(Order, 1, {})', 'Order'],
  ['source.transaction((tx) => tx.delete(Group, 1))', 'Group'],
  ['manager.delete(GiftLine, 1)', 'GiftLine'],
  ['manager.delete(Address, 1)', 'Address'],
  ['source.getRepository(Client).delete(1)', '(Client|Customer)'],
  ['source.getRepository(Line).delete(1)', 'Line'],
  ['const lines = source.getRepository(Line); lines?.update(1, {})', 'Line'],
  ['Line.getRepository().softDelete(1)', 'Line'],
  ['Line.insert({})', 'Line'],
  ['Order.update(1, {})', 'Order'],
  ['class S { lines!: Repository<Line>; m() { this.lines.insert({}); } }', 'Line'],
  ['class S { constructor(private lines: Repository<Line>) {} m = () => this.lines.delete(1); }', 'Line'],
  ['class S { lines = source.getRepository(Line); m() { this.lines.save(line); } }', 'Line'],
  ['class S extends Repository<Line> { m() { this.update(1, {}); } }', 'Line'],
  ['(lines: Repository<Line>) => lines.remove(line)', 'Line'],
  ['manager.save(line)', 'Line'],
  ['manager.save(new Line())', 'Line'],
  ['manager.save(Order, { id: 1 })', 'Order'],
  ['source.getRepository(Order).save([{ id: 1 }])', 'Order'],
  ['source.createQueryBuilder().update(Line).set({}).execute()', 'Line'],
  ['source.createQueryBuilder().insert().into(Line).values({}).execute()', 'Line'],
  ['source.createQueryBuilder().delete().from(Line).execute()', 'Line'],
  ['source.createQueryBuilder().from(Line, "l").delete().execute()', 'Line'],
  ['manager.createQueryBuilder(Line, "l").where("true").softDelete().execute()', 'Line'],
  ['const query = source.getRepository(Line).createQueryBuilder(); query.update({ note: "" })', 'Line'],
  ['Line.createQueryBuilder().delete().where("true").execute()', 'Line'],
  ['withoutGuards(source, async (own) => own.clear(Memo)); manager.clear(Line)', 'Line'],
];

const WRITES_THAT_NEED_TYPES = [
  ['line.save()', 'Line'],
  ['manager.remove([line])', 'Line'],
  ['manager.findOneBy(Line, {}).then((found) => found?.softRemove())', 'Line'],
  ['class Lines extends Repository<Line> {} (lines: Lines) => lines.delete(1)', 'Line'],
  ['source.getRepository(Line).extend({}).delete(1)', 'Line'],
  ['(app: { db: EntityManager }) => app.db.delete(Line, 1)', 'Line'],
];

const OTHERS = [
  'manager.update(Tag, 1, {}); Tag.insert({}); source.getRepository(Tag).delete(1)',
  'manager.delete(ArchivedLine, 1)',
  'manager.save(order); manager.save(Order, order); manager.remove([order]); Order.save(order)',
  'order.save({ reload: false }); manager.save(order, { reload: false })',
  'source.getRepository(Order).save(order, { reload: false }); aggregates(Order, source).remove(order)',
  'manager.save(new Folder())',
  'manager.find(Line); source.getRepository(Line).createQueryBuilder().getMany()',
  'new Map().delete(Line); const seen = new Set(); seen.delete(Line)',
  'const manager = new Map(); manager.delete(Line)',
  '(manager: Map<unknown, 1>) => manager.delete(Line)',
  '(Line: any) => manager.delete(Line, 1)',
  'Memo.update()',
  'class S extends Repository<Line> { delete(): any {} m() { this.delete(); } }',
  'class Repository<T> { delete() {} } (lines: Repository<Line>) => lines.delete()',
  'class AggregateRoot {} class Event extends AggregateRoot {} manager.delete(Event, 1)',
  'let rows: any = source.getRepository(Line); rows = source.getRepository(Tag); rows.delete(1)',
  'Line.createQueryBuilder().update(Tag).set({}).execute()',
  'Line.createQueryBuilder().delete().from("tag").execute()',
  'const query = Line.createQueryBuilder().delete(); query.from(Tag).execute()',
  'withoutGuards(source, (manager) => manager.update(Line, 1, {}))',
  'function a(m: EntityManager) { return b(m); } const b = (m: EntityManager) => m.clear(Line); withoutGuards(source, a)',
  'const a: any = b, b = a; var c = d, d = c; c.delete(Line); manager.delete(c, 1)',
];

const cases = [...WRITES, ...WRITES_THAT_NEED_TYPES].map(([code]) => code).concat(OTHERS);
const pathOf = (code) => join(ROOT, `samples/${cases.indexOf(code)}.ts`);
const typedText = (code) => `${IMPORTS} ${FROM_MODEL} ${GIVEN} { ${code} }`;
const EXAMPLE = ['before', 'after'].flatMap((stage) =>
  ['cart', 'line', 'sign-up'].map((name) => `examples/adoption/${stage}/${name}.service.ts`),
);

function createProgram() {
  const files = new Map(cases.map((code) => [pathOf(code), typedText(code)]));
  files.set(join(ROOT, 'samples/model.ts'), IMPORTS + MODEL);
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const host = ts.createCompilerHost(options, true);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => path === join(ROOT, 'samples') || ts.sys.directoryExists(path);
  return ts.createProgram([...files.keys(), ...EXAMPLE.map((path) => join(ROOT, path))], options, host);
}

const program = createProgram();

function lint(text, file, parserOptions = {}, rules = {}) {
  const config = [{ languageOptions: { parser, parserOptions } }, plugin.configs.recommended, { rules }];
  return new Linter({ cwd: ROOT }).verify(text, config, file);
}
const untyped = (code, rules?) => lint(`${IMPORTS} ${MODEL} ${GIVEN} { ${code} }`, 'all.ts', {}, rules);
const typed = (code, rules?) => lint(typedText(code), pathOf(code), { programs: [program] }, rules);
const warningAbout = (entity) => [
  {
    ruleId: 'typeorm-guarded/no-direct-write',
    severity: 1,
    message: expect.stringMatching(` of ${entity} skips`),
  },
];
const ROOTS = { 'typeorm-guarded/no-direct-write': ['warn', { directWrites: 'roots' }] };

describe.each([
  ['in one file, without types', untyped],
  ['across files, with types', typed],
])('%s', (_name, check) => {
  test.each(WRITES)('it reports %s', (code, entity) => {
    expect(check(code)).toMatchObject(warningAbout(entity));
  });

  test.each(OTHERS)('it accepts %s', (code) => {
    expect(check(code)).toEqual([]);
  });

  test("with 'roots', it reports only items", () => {
    expect(check('Order.update(1, {})', ROOTS)).toEqual([]);
    expect(check('Line.insert({})', ROOTS)).toMatchObject(warningAbout('Line'));
  });
});

test.each(WRITES_THAT_NEED_TYPES)('with types, it also reports %s', (code, entity) => {
  expect(typed(code)).toMatchObject(warningAbout(entity));
});

test("with 'roots', it still reports the nodes of a tree, and clearing a table", () => {
  expect(untyped('manager.delete(Folder, 1)', ROOTS)).toMatchObject(warningAbout('Folder'));
  expect(untyped('manager.clear(Order)', ROOTS)).toMatchObject(warningAbout('Order'));
});

test('without types, it says nothing of a class from another file', () => {
  expect(lint(typedText('manager.delete(Line, 1)'), 'service.ts')).toEqual([]);
});

test('in the adoption example, it reports the writes to the guarded root and no plain ones', () => {
  const reported = EXAMPLE.flatMap((path) =>
    lint(readFileSync(join(ROOT, path), 'utf8'), join(ROOT, path), { programs: [program] }).map(
      ({ message }) => `${path.split('/')[2]}: ${message.split(' skips')[0]}`,
    ),
  );
  expect(reported).toEqual(['insert', 'save', 'update'].map((method) => `after: This ${method} of Cart`));
});
