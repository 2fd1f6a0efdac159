import type { EntityManager } from 'typeorm';
import { ownViolations } from '../domain/changes/violations';
import { contextOf, managerOf, type Source } from '../orm/context/context';
import { columnName } from '../schema/table';
import { allRoots, type Progress } from './scan';
import { auditSchema, type MissingObject, type RuleLimit } from './schema-audit';

/** Options of `audit`. */
export interface AuditOptions {
  /** How many ids to list for each rule, which keeps memory constant. Defaults to 100. */
  readonly maxIds?: number;
  readonly onProgress?: Progress;
}

/** The violations of one rule at one place. */
export interface Finding {
  /** The name of the root's class. For `orphan`, of the item's. */
  readonly entity: string;
  /** A violation's rule; `stale-key` for a `derived` key, and `orphan` for items with no owner. */
  readonly rule: string;
  /** The path without its indexes, such as `addresses.country`. */
  readonly path: string;
  readonly violations: number;
  /** How many roots have them. */
  readonly roots: number;
  /** The first `maxIds` of those. */
  readonly ids: readonly unknown[];
}

/** What an audit found. */
export interface AuditReport {
  /** There are no findings, nothing is missing and there are no limits. */
  readonly clean: boolean;
  /** How many roots were checked. */
  readonly roots: number;
  readonly findings: readonly Finding[];
  readonly missing: readonly MissingObject[];
  /** Present where PostgreSQL has a rule's objects and still cannot hold it. */
  readonly limits?: readonly RuleLimit[];
}

const DEFAULT_MAX_IDS = 100;

/** Checks every stored aggregate against its rules and validators, and the schema against the rules. It only reads. */
export async function audit(
  source: Source,
  { maxIds = DEFAULT_MAX_IDS, onProgress }: AuditOptions = {},
): Promise<AuditReport> {
  const manager = managerOf(source);
  const tallies = new Map<string, Finding & { violations: number; roots: number; ids: unknown[] }>();
  let roots = 0;

  for await (const { root } of allRoots(manager, onProgress)) {
    roots++;
    const counted = new Set<string>();
    for (const violation of ownViolations(root)) {
      const place = {
        entity: root.shape.name,
        rule: violation.rule,
        path: violation.path.replace(/\[\d+\]/g, ''),
      };
      const key = JSON.stringify(place);
      const tally = tallies.get(key) ?? { ...place, violations: 0, roots: 0, ids: [] };
      tallies.set(key, tally);
      tally.violations++;
      if (counted.has(key)) continue;
      counted.add(key);
      if (++tally.roots <= maxIds) tally.ids.push(root.key);
    }
  }

  const sorted = [...tallies].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, finding]) => finding);
  const findings = [...sorted, ...(await orphans(manager, maxIds))];
  const { missing, limits } = await auditSchema(manager);
  const clean = findings.length + missing.length + limits.length === 0;
  return { clean, roots, findings, missing, ...(limits.length > 0 && { limits }) };
}

/** Plain TypeORM, by default, clears the foreign key of a removed item and leaves its row. */
async function orphans(manager: EntityManager, maxIds: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { shape, name, key, owners } of contextOf(manager).tables.values()) {
    if (shape.isRoot) continue;
    const rows = `FROM ${name} WHERE ${owners.map(({ column }) => `${columnName(column)} IS NULL`).join(' AND ')}`;
    const [{ count, ids }] = await manager.query<{ count: number; ids: unknown[] }[]>(
      `SELECT (SELECT count(*)::int ${rows}), ARRAY(SELECT ${columnName(key)} ${rows} ORDER BY 1 LIMIT $1) AS ids`,
      [Math.min(maxIds, Number.MAX_SAFE_INTEGER)],
    );
    if (count > 0)
      findings.push({ entity: shape.name, rule: 'orphan', path: '', violations: count, roots: count, ids });
  }
  return findings;
}
