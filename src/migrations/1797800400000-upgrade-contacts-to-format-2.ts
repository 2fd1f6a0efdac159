// Once released, never change what this does. A change to the schema or to the keys is a new migration.
import type { EntityManager, MigrationInterface, QueryRunner } from 'typeorm';
import * as format2Keys from '../entities/fields/duplicate-keys';
import * as format1Keys from '../entities/fields/format-1-keys';
import { dataSourceOf } from '../mapping/typeorm-version';
import { UP as FORMAT_1 } from './1797724800000-create-contact-tables';
import { FORMAT_2_CHECKS } from './format-2-checks';
import { type KeyFunctions, recomputeKeys } from './recompute-keys';

const FORMAT_1_CHECKS = [
  ...FORMAT_1.matchAll(/CREATE OR REPLACE FUNCTION "(\w+)"[^]*?END\n\$guard\$;[^;]*;[^;]*;/g),
].map(([sql, name]) => ({ name, sql }));

const DEFERRED_RULES = `
SELECT string_agg(DISTINCT quote_ident(conname), ', ') AS names FROM pg_constraint
 WHERE conrelid = ANY ('{contact_address, contact_phone, contact_email}'::regclass[]) AND conname ~ '^guard_' AND condeferred`;

export class UpgradeContactsToFormatTwo1797800400000 implements MigrationInterface {
  readonly name = 'UpgradeContactsToFormatTwo1797800400000';

  up(runner: QueryRunner): Promise<void> {
    return convert(runner, format2Keys, [
      ...FORMAT_1_CHECKS.map(({ name }) => `DROP FUNCTION IF EXISTS "${name}" CASCADE`),
      ...FORMAT_2_CHECKS.map(({ sql }) => sql),
    ]);
  }

  down(runner: QueryRunner): Promise<void> {
    return convert(runner, format1Keys, [
      ...FORMAT_2_CHECKS.map(
        ({ name }) => `DROP FUNCTION IF EXISTS "${name}" CASCADE; DROP TABLE IF EXISTS "${name}_turns"`,
      ),
      ...FORMAT_1_CHECKS.map(({ sql }) => sql),
    ]);
  }
}

/** Replaces the triggers and the keys in one transaction, in the data source's `schema` where it has one. */
function convert(runner: QueryRunner, keys: KeyFunctions, statements: readonly string[]): Promise<void> {
  const { driver, options } = dataSourceOf(runner);
  const { schema } = options as { schema?: string };
  return runner.manager.transaction(async (manager) => {
    const settings = "SELECT set_config('search_path', $1, true), set_config('row_security', $2, true)";
    const [{ path, security }] = await manager.query<{ path: string; security: string }[]>(
      "SELECT current_setting('search_path') AS path, current_setting('row_security') AS security",
    );
    // With row security off, a policy that would hide rows from this migration makes it fail instead.
    await manager.query(settings, [schema ? driver.escape(schema) : path, 'off']);
    await manager.query('LOCK TABLE contact_info, contact_address, contact_phone, contact_email');
    await runWaitingChecks(manager);
    for (const sql of statements) await manager.query(sql);
    await recomputeKeys(manager, keys);
    await runWaitingChecks(manager);
    await manager.query(settings, [path, security]);
  });
}

/** Migrations share a transaction, and a check that waits for its COMMIT stands in the way of changes to the schema. */
async function runWaitingChecks(manager: EntityManager): Promise<void> {
  const [{ names }] = await manager.query<{ names: string | null }[]>(DEFERRED_RULES);
  if (names) await manager.query(`SET CONSTRAINTS ${names} IMMEDIATE; SET CONSTRAINTS ${names} DEFERRED`);
}
