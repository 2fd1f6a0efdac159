import type { QueryRunner } from 'typeorm';
import { type DatabaseObject, GUARD_NAME, type GuardObject, identify } from './guard-objects';
import { tableName } from './table';

export interface SchemaDiff {
  /** Objects in the database that no rule calls for, in an order that they can be dropped in. */
  readonly surplus: readonly DatabaseObject[];
  /** Objects that the database lacks, in an order that they can be created in. */
  readonly missing: readonly GuardObject[];
  /** Triggers that are there but do not fire. */
  readonly disabled: readonly GuardObject[];
}

interface CatalogRow {
  readonly kind: DatabaseObject['kind'];
  readonly name: string;
  readonly position: number;
  readonly definition: string;
  readonly enabled: boolean;
}

const CATALOG = `
WITH wanted AS (SELECT to_regclass(name) AS id, n::int - 1 AS position FROM unnest($1::text[]) WITH ORDINALITY t(name, n))
SELECT 1 AS step, 'trigger' AS kind, tgname AS name, position, pg_get_triggerdef(t.oid, true) AS definition,
       tgenabled IN ('O', 'A') AS enabled
  FROM wanted JOIN pg_trigger t ON tgrelid = id WHERE tgname ~ $2
UNION ALL
SELECT 2, 'function', proname, position, pg_get_functiondef(p.oid), true
  FROM wanted JOIN pg_trigger ON tgrelid = id JOIN pg_proc p ON p.oid = tgfoid
 WHERE proname ~ $2 AND tgname = proname || '_reset'
UNION ALL
SELECT 3, 'constraint', conname, position, pg_get_constraintdef(c.oid), true
  FROM wanted JOIN pg_constraint c ON conrelid = id WHERE conname ~ $2 AND contype IN ('u', 'x')
UNION ALL
SELECT 4, 'index', relname, position, pg_get_indexdef(indexrelid, 0, true), indisvalid
  FROM wanted JOIN pg_index ON indrelid = id JOIN pg_class c ON c.oid = indexrelid
 WHERE relname ~ $2 AND NOT indisunique AND NOT indisexclusion
ORDER BY step, name`;

/** Compares what the rules call for with what these tables have. */
export async function diffSchema(
  runner: QueryRunner,
  tables: readonly DatabaseObject['table'][],
  objects: readonly GuardObject[],
): Promise<SchemaDiff> {
  const rows = (await runner.query(CATALOG, [tables.map(tableName), GUARD_NAME])) as CatalogRow[];
  const existing = rows.map(({ kind, name, position, definition, enabled }) => {
    const table = tables[position];
    const add = `ALTER TABLE ${tableName(table)} ADD CONSTRAINT "${name}" `;
    return { kind, name, table, enabled, create: kind === 'constraint' ? add + definition : definition };
  });
  const found = new Map(existing.map((object) => [identify(object), object]));
  const wanted = objects.filter(
    (object) => tables.includes(object.link.item.metadata) && tables.includes(object.table),
  );
  const wantedNames = new Set(objects.map(identify));
  return {
    surplus: existing.filter((object) => !wantedNames.has(identify(object))),
    missing: wanted.filter((object) => !found.has(identify(object))),
    disabled: wanted.filter((object) => found.get(identify(object))?.enabled === false),
  };
}
