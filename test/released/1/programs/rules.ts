import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  derived,
  minSize,
  onePrimary,
  ordered,
  OwnsMany,
  rule,
  unique,
} from 'typeorm-guarded';
import { assertHas, brief, violating } from '../shared/checks';
import { column, ORDERS, testOn } from '../shared/database';
import { Order, skus } from '../shared/models';

@Entity('depot')
class Depot extends AggregateRoot {
  @PrimaryGeneratedColumn('uuid') readonly id!: string;

  @OwnsMany(() => Gate, (gate) => gate.depot, {
    eager: true,
    rules: [
      derived('key', ({ name }) => name?.replace(/\W/g, '')),
      unique('key', 'way'),
      onePrimary('main', { per: 'way', requireSuccessor: true }),
      ordered('rank', { gaps: true }),
      minSize(1),
      rule('no-back-door', (gates) => (gates.some(({ name }) => name === 'back') ? 'has one' : undefined)),
    ],
  })
  protected _gates?: Gate[];

  get gates(): readonly Gate[] {
    return this.collection((depot) => depot._gates).items;
  }

  mainGate(way: string): Gate | undefined {
    return this.collection((depot) => depot._gates).primaryFor(way);
  }

  open(name: string, way: string): Gate {
    return this.collection((depot) => depot._gates).add({ name, way });
  }

  close(gate: Gate, successor?: Gate): void {
    this.collection((depot) => depot._gates).remove(gate, { successor });
  }
}

@Entity('gate')
class Gate {
  @PrimaryGeneratedColumn('uuid') readonly id!: string;
  @Column('text') readonly name!: string;
  @Column('text') readonly key!: string;
  @Column('text') readonly way!: string;
  @Column('boolean') readonly main!: boolean;
  @Column('integer') readonly rank!: number;
  @ManyToOne(() => Depot, { nullable: false }) readonly depot!: Depot;
}

const DEPOTS = { entities: [Depot, Gate], synchronize: true };

test('a change that breaks a rule is refused under its name', () => {
  const order = Order.of('Ada', 'a', 'b', 'c');
  const [a] = order.lines;
  assert.throws(() => order.addLine({ sku: 'A' }), violating('unique lines[3].sku'));
  assert.throws(
    () => order.addLine({ sku: 'd', currency: 'USD' }),
    violating('same-value lines[3].currency'),
  );
  assert.throws(() => order.changeLine(a, { quantity: 0 }), violating('min lines[0].quantity'));
  assert.throws(() => order.changeLine(a, { quantity: 11 }), violating('within-limit lines'));
  assert.throws(() => order.changeLine(a, { featured: false }), violating('one-primary lines'));
  assert.throws(() => order.moveLine(a, 3), violating('ordered lines[0]'));
  order.addLine({ sku: 'd', quantity: 5 });
  assert.throws(() => order.addLine({ sku: 'e' }), violating('max-size lines'));
  assert.throws(() => order.limitTo(4), violating('within-limit lines'));
  assert.deepEqual([skus(order), order.limit, order.validate()], ['a* b c d', 10, []]);
});

test('only the last note can be reworded', () => {
  const [line] = Order.of('Ada', 'a').lines;
  const [first, last] = [line.addNote('one'), line.addNote('two')];
  line.reword(last, 'three');
  assert.throws(() => line.reword(first, 'four'), violating('append-only lines[0].notes[0]'));
  assertHas(line.notes, [{ text: 'one' }, { text: 'three' }]);
});

export function refusedByTheCompiler(): void {
  // @ts-expect-error A gate has no such field.
  unique<Gate>('colour');
  // @ts-expect-error The flag must be a boolean.
  onePrimary<Gate>('name');
  // @ts-expect-error The position must be a number.
  ordered<Gate>('name');
}

testOn(DEPOTS, 'the options of the rules hold in memory and are stored', async (source) => {
  const depot = new Depot();
  assert.deepEqual(brief(depot.validate()), ['min-size gates']);
  await assert.rejects(aggregates(Depot, source).save(depot), violating('min-size gates'));
  const [north, south, exit] = [depot.open('n-1', 'in'), depot.open('s-1', 'in'), depot.open('n-1', 'out')];
  assert.match(north.id, /^[0-9a-f-]{36}$/);
  assert.throws(() => depot.open('n.1', 'in'), violating('unique gates[3]'));
  assert.throws(() => depot.open('back', 'in'), violating('no-back-door gates'));
  assert.throws(() => depot.close(north), violating('one-primary gates'));
  depot.close(north, south);
  assert.equal(depot.mainGate('in'), south);
  assert.equal(depot.mainGate('out'), exit);
  assertHas(depot.toJSON().gates, [{ name: 's-1', key: undefined, rank: undefined }, { name: 'n-1' }]);

  await aggregates(Depot, source).save(depot);
  assert.deepEqual(await column(source, 'SELECT rank || key FROM gate ORDER BY rank'), ['1s1', '2n1']);
  await assert.rejects(source.query('DELETE FROM gate'), violating('min-size gates'));
});

testOn(ORDERS, 'the database holds the built-in rules against raw SQL', async (source) => {
  await aggregates(Order, source).save(Order.of('Ada', 'a', 'b', 'c', 'd'));
  for (const [sql, violation] of [
    ["UPDATE line SET sku = 'A' WHERE sku = 'b'", 'unique lines'],
    ['UPDATE line SET featured = true', 'one-primary lines'],
    ['UPDATE line SET featured = false', 'one-primary lines'],
    ["DELETE FROM line WHERE sku = 'b'", 'ordered lines'],
    ["UPDATE line SET currency = 'USD' WHERE sku = 'b'", 'same-value lines'],
    [
      `INSERT INTO line (sku, quantity, currency, featured, position, "orderId") VALUES ('e', 1, 'EUR', false, 4, 1)`,
      'max-size lines',
    ],
  ]) {
    await assert.rejects(source.query(sql), violating(violation));
  }
  assert.equal(skus(await aggregates(Order, source).get(1)), 'a* b c d');
});
