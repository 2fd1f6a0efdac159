import 'reflect-metadata';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import type { DataSource } from 'typeorm';
import { GuardedDataSource } from 'typeorm-guarded';
import { contactEntities, contactMigrations } from 'typeorm-guarded/contacts';
import { startDatabase } from 'typeorm-guarded/testing';
import { Folder, Line, Note, Order } from './models';

export const ORDERS = { entities: [Order, Line, Note, Folder], synchronize: true };
export const CONTACTS = { entities: contactEntities, migrations: contactMigrations, migrationsRun: true };

interface Place {
  /** An empty database on the server at `DATABASE_URL`. */
  readonly url: string;
  /** An empty folder. */
  readonly folder: string;
}

export function testInPlace(name: string, work: (place: Place) => Promise<void>): void {
  void test(name, async () => {
    const database = await startDatabase({ server: process.env.DATABASE_URL });
    const folder = mkdtempSync(join(tmpdir(), 'program-'));
    try {
      await work({ url: database.url, folder });
    } finally {
      rmSync(folder, { recursive: true });
      await database.stop();
    }
  });
}

export async function connected(source: DataSource, work: () => Promise<void>): Promise<void> {
  await source.initialize();
  await work().finally(() => source.destroy());
}

export function testOn(
  model: Pick<DataSource['options'], 'entities' | 'synchronize' | 'migrations' | 'migrationsRun'>,
  name: string,
  work: (source: GuardedDataSource, place: Place) => Promise<void>,
): void {
  testInPlace(name, (place) => {
    const source = new GuardedDataSource({
      type: 'postgres',
      url: place.url,
      uuidExtension: 'pgcrypto',
      installExtensions: false,
      ...model,
    });
    return connected(source, () => work(source, place));
  });
}

/** The values of a query with one column. */
export async function column(source: Pick<DataSource, 'query'>, sql: string): Promise<unknown[]> {
  const rows: object[] = await source.query(sql);
  return rows.flatMap((row) => Object.values(row));
}
