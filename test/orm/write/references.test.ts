import { Column, Entity, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates, NotLoadedError, OwnsMany, unique } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';
import { handle } from '../../support/handle';
import { refusalOf } from '../../support/violations';

@Entity()
class Buyer {
  @PrimaryGeneratedColumn() id!: number;
}

@Entity()
class Code {
  @PrimaryColumn('text') code!: string;
}

@Entity()
class Sale extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @OwnsMany(() => Line, (line) => line.sale) _lines;
  @OwnsMany(() => Discount, (discount) => discount.sale) _discounts;
  @OwnsMany(() => Remark, (remark) => remark.sale) _remarks;
  @OwnsMany(() => Share, (share) => share.sale, { rules: [unique('buyerId')] }) _shares;
  @Column('uuid', { nullable: true }) mainId;
  @ManyToOne(() => Line) main;
  @Column('int', { nullable: true }) buyerId;
  @ManyToOne(() => Buyer, { eager: true }) buyer;
  @ManyToOne(() => Buyer, { cascade: ['insert'] }) payer;
  @ManyToOne(() => Code, { cascade: ['insert'] }) code;
}

@Entity()
class Line {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @ManyToOne(() => Sale) sale;
}

@Entity()
class Discount {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Sale) sale;
  @ManyToOne(() => Line) line;
}

@Entity()
class Remark {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Sale) sale;
  @ManyToOne(() => Line, { onDelete: 'CASCADE' }) line;
}

@Entity()
class Share {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Sale) sale;
  @Column('int') buyerId;
  @ManyToOne(() => Buyer) buyer;
}

const db = useDatabase([Sale, Line, Discount, Remark, Share, Buyer, Code]);
const sales = () => aggregates(Sale, db.source);
const stored = async (column, { id }) =>
  (await db.sql(`SELECT "${column}" AS value FROM sale WHERE id = $1`, [id]))[0].value;
const addLine = (sale) => handle(sale, '_lines').add({});

describe.each([
  ['_discounts', 'discount'],
  ['_remarks', 'remark'],
])('an item of %s that refers to a line of the same root', (field, table) => {
  const storedSale = () => {
    const sale = new Sale();
    handle(sale, field).add({ line: addLine(sale) });
    return sales().save(sale);
  };
  const rowsOf = ({ id }) => db.sql(`SELECT "lineId" FROM ${table} WHERE "saleId" = ${id}`);

  test('goes with the root', async () => {
    const sale = await storedSale();
    await sales().remove(sale);
    expect(await rowsOf(sale)).toEqual([]);
  });

  test('can be removed in one save with that line', async () => {
    const sale = await storedSale();
    handle(sale, '_lines').clear();
    handle(sale, field).clear();
    expect((await sales().save(sale)).version).toBe(2);
    expect(await rowsOf(sale)).toEqual([]);
  });

  test("refers to the line's copy in a clone, whether the relation is loaded or not", async () => {
    const sale = await storedSale();
    for (const original of [sale, await sales().get(sale.id)]) {
      const clone = await sales().save(original.clone());
      expect(await rowsOf(clone)).toEqual([{ lineId: clone._lines[0].id }]);
    }
  });
});

describe('a root that refers to its own item', () => {
  test.each([
    ['by the relation', (sale, line) => (sale.main = line)],
    ['by its key', (sale, line) => (sale.mainId = line.id)],
  ])('%s is saved with it, new or stored, and removed with it', async (_how, refer) => {
    for (const sale of [new Sale(), await sales().save(new Sale())]) {
      const line = addLine(sale);
      refer(sale, line);
      await sales().save(sale);
      expect([sale.mainId, await stored('mainId', sale)]).toEqual([line.id, line.id]);
      expect(await db.statements(() => sales().save(sale))).toEqual([]);
      await sales().remove(sale);
      expect(await db.count(`line WHERE id = '${line.id}'`)).toBe(0);
    }
  });
});

describe('a reference to a plain entity', () => {
  test('cascades an insert to a row with a natural key, once', async () => {
    for (const sale of [new Sale(), new Sale()]) {
      sale.code = Object.assign(new Code(), { code: 'X' });
      expect(await stored('codeCode', await sales().save(sale))).toBe('X');
    }
  });

  test('cascades an insert again after a rollback', async () => {
    const sale = Object.assign(new Sale(), { payer: new Buyer() });
    const work = db.source.transaction((manager) => manager.save(sale).then(() => manager.query('fail')));
    await expect(work).rejects.toThrow('syntax error');
    expect(await stored('payerId', await sales().save(sale))).toBe(sale.payer.id);
  });

  test('is kept by a clone, which is refused when it cannot know the key', async () => {
    const { id, payer } = await sales().save(Object.assign(new Sale(), { payer: new Buyer() }));
    expect(await stored('payerId', await sales().save((await sales().get(id)).clone()))).toBe(payer.id);
    const partial = await db.source.manager.findOneByOrFail(Sale, { id });
    await expect(sales().save(partial.clone())).rejects.toThrow(NotLoadedError);
  });

  test('follows its key column in a clone', async () => {
    const [first, second] = await db.source.manager.save([new Buyer(), new Buyer()]);
    const sale = await sales().save(Object.assign(new Sale(), { buyer: first }));
    sale.buyerId = second.id;
    expect(await stored('buyerId', await sales().save(sale.clone()))).toBe(second.id);
  });

  test('loads eagerly without joining the collections', async () => {
    const { id } = await sales().save(new Sale());
    const [, references] = await db.statements(() => sales().get(id));
    expect(references.match(/JOIN "\w+"/g)).toEqual(['JOIN "buyer"']);
  });

  test('counts for a rule on its key column', async () => {
    const buyer = await db.source.manager.save(new Buyer());
    const shares = handle(new Sale(), '_shares');
    shares.add({ buyer });
    expect(refusalOf(() => shares.add({ buyer }))).toEqual(['unique shares[1].buyerId']);
  });
});
