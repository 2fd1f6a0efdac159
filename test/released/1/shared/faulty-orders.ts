import type { DataSource } from 'typeorm';
import { aggregates } from 'typeorm-guarded';
import { Order } from './models';

/** Stores two orders that have no featured line and the same SKU twice, as if they were older than the rules. */
export async function storeFaultyOrders(source: DataSource): Promise<void> {
  await aggregates(Order, source).save(Order.of('Ada', 'a', 'b', 'c'));
  await aggregates(Order, source).save(Order.of('Bob', 'a', 'b', 'c'));
  await source.query(`DO $$ DECLARE guard text; BEGIN
    FOR guard IN SELECT conname FROM pg_constraint WHERE conrelid = 'line'::regclass AND contype IN ('u', 'x') LOOP
      EXECUTE format('ALTER TABLE line DROP CONSTRAINT %I', guard);
    END LOOP; END $$`);
  await source.query('ALTER TABLE line DISABLE TRIGGER USER');
  await source.query("UPDATE line SET featured = false, sku = replace(sku, 'c', 'A')");
}
